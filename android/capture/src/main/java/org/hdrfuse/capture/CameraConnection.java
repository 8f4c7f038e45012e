package org.hdrfuse.capture;

import android.Manifest;
import android.content.Context;
import android.content.pm.PackageManager;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCaptureSession;
import android.hardware.camera2.CameraDevice;
import android.hardware.camera2.CameraManager;
import android.hardware.camera2.params.OutputConfiguration;
import android.hardware.camera2.params.SessionConfiguration;
import android.os.Handler;
import android.util.Log;
import android.util.Size;
import android.view.Surface;

import org.hdrfuse.capture.sequence.Camera;
import org.hdrfuse.capture.sequence.Exposure;
import org.jspecify.annotations.Nullable;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** Opens a camera and starts its preview, and closes it again. It lives on the handler's thread. */
final class CameraConnection {
    /** Hears nothing once the connection is closed. */
    interface Listener {
        void onReady(Camera camera);

        /** The camera is gone or refuses to work. The listener should close the connection. */
        void onBroken(Failure failure);
    }

    /** Something asked of Camera2. */
    interface Call {
        void run() throws CameraAccessException;
    }

    static final String TAG = "hdrfuse";

    final CameraInfo info;
    final Surface preview;
    final Handler handler;
    private final Listener listener;
    private final Iterator<Size> stillSizes;
    private @Nullable CameraDevice device;
    private @Nullable StillReader reader;
    private boolean closed;

    CameraConnection(CameraInfo info, Surface preview, Handler handler, Listener listener) {
        this.info = info;
        this.preview = preview;
        this.handler = handler;
        this.listener = listener;
        stillSizes = info.stillSizes().iterator();
    }

    void open(Context context) {
        if (context.checkSelfPermission(Manifest.permission.CAMERA)
                != PackageManager.PERMISSION_GRANTED) {
            listener.onBroken(Failure.NO_PERMISSION);
            return;
        }
        CameraManager manager = context.getSystemService(CameraManager.class);
        attempt(() -> manager.openCamera(info.id, new DeviceCallback(), handler));
    }

    /** Returns when the camera has stopped drawing. Photos that are open stay good. */
    void close() {
        closed = true;
        if (device != null) {
            device.close();
        }
        closeReader();
    }

    /**
     * Makes a call unless the connection is closed. At any time another app can take the camera,
     * the preview's surface can go, or permission can lapse, and each has its own exception.
     */
    void attempt(Call call) {
        try {
            if (!closed) {
                call.run();
            }
        } catch (CameraAccessException
                | IllegalArgumentException
                | IllegalStateException
                | SecurityException e) {
            reportBroken(e.toString());
        }
    }

    private void reportBroken(String cause) {
        Log.w(TAG, "camera " + info.id + ": " + cause);
        handler.post(
                () -> {
                    if (!closed) {
                        listener.onBroken(Failure.NO_CAMERA);
                    }
                });
    }

    private void configureNextSize() throws CameraAccessException {
        if (!stillSizes.hasNext()) {
            reportBroken("no size of still works beside the preview");
            return;
        }
        closeReader();
        reader = new StillReader(stillSizes.next());
        List<OutputConfiguration> outputs =
                Arrays.asList(
                        new OutputConfiguration(preview),
                        new OutputConfiguration(reader.surface()));
        device.createCaptureSession(
                new SessionConfiguration(
                        SessionConfiguration.SESSION_REGULAR,
                        outputs,
                        handler::post,
                        new SessionCallback()));
    }

    private void closeReader() {
        if (reader != null) {
            reader.close();
        }
    }

    private final class DeviceCallback extends CameraDevice.StateCallback {
        @Override
        public void onOpened(CameraDevice opened) {
            device = opened;
            if (closed) {
                opened.close();
            }
            attempt(CameraConnection.this::configureNextSize);
        }

        @Override
        public void onDisconnected(CameraDevice lost) {
            lost.close();
            reportBroken("disconnected");
        }

        @Override
        public void onError(CameraDevice failed, int error) {
            failed.close();
            reportBroken("error " + error);
        }
    }

    private final class SessionCallback extends CameraCaptureSession.StateCallback {
        @Override
        public void onConfigured(CameraCaptureSession session) {
            if (!closed) {
                Camera camera = new Camera2Adapter(CameraConnection.this, session, reader);
                camera.preview(Exposure.AUTO, result -> {});
                listener.onReady(camera);
            }
        }

        @Override
        public void onConfigureFailed(CameraCaptureSession session) {
            attempt(CameraConnection.this::configureNextSize);
        }
    }
}
