package org.hdrfuse.camera;

import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCaptureSession;
import android.hardware.camera2.CameraCaptureSession.CaptureCallback;
import android.hardware.camera2.CameraDevice;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureFailure;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.TotalCaptureResult;
import android.media.Image;
import android.media.ImageReader;
import android.os.Handler;
import android.view.Surface;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Frame;
import org.hdrfuse.YuvRange;
import org.hdrfuse.camera.capture.Camera;
import org.hdrfuse.camera.capture.Exposure;
import org.hdrfuse.camera.capture.Limits;
import org.hdrfuse.camera.capture.Result;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A configured Camera2 session, as the capture sees it. */
final class Camera2Adapter implements Camera {
    private final CameraConnection connection;
    private final CameraCaptureSession session;
    private final ImageReader reader;
    private final Controls controls;
    private final Handler handler;
    private boolean locked;

    Camera2Adapter(CameraConnection connection, CameraCaptureSession session, ImageReader reader) {
        this.connection = connection;
        this.session = session;
        this.reader = reader;
        controls = new Controls(connection.info);
        handler = connection.handler;
    }

    @Override
    public Limits limits() {
        return connection.info.limits();
    }

    @Override
    public void setLocked(boolean locked) {
        this.locked = locked;
        if (!controls.canFocus()) {
            return;
        }
        int trigger =
                locked
                        ? CameraMetadata.CONTROL_AF_TRIGGER_START
                        : CameraMetadata.CONTROL_AF_TRIGGER_CANCEL;
        connection.attempt(
                () -> {
                    CaptureRequest.Builder request = previewRequest(Exposure.AUTO);
                    request.set(CaptureRequest.CONTROL_AF_TRIGGER, trigger);
                    session.capture(request.build(), null, handler);
                });
    }

    @Override
    public void preview(Exposure exposure, Consumer<Result> results) {
        CaptureCallback callback =
                new CaptureCallback() {
                    @Override
                    public void onCaptureCompleted(
                            CameraCaptureSession s, CaptureRequest r, TotalCaptureResult result) {
                        results.accept(controls.read(result));
                    }
                };
        connection.attempt(
                () ->
                        session.setRepeatingRequest(
                                previewRequest(exposure).build(), callback, handler));
    }

    @Override
    public void shoot(List<Exposure> burst, StillListener listener) {
        connection.attempt(
                () -> {
                    List<CaptureRequest> requests = new ArrayList<>();
                    for (Exposure exposure : burst) {
                        requests.add(stillRequest(exposure, requests.size()));
                    }
                    reader.setOnImageAvailableListener(
                            ignored -> connection.attempt(() -> deliverPhoto(listener)), handler);
                    session.captureBurst(requests, new StillCallback(listener), handler);
                });
    }

    /** Takes every image in turn; acquireLatestImage would drop all but the last of a burst. */
    private void deliverPhoto(StillListener listener) {
        Image image = reader.acquireNextImage();
        if (image != null) {
            listener.onPhoto(new ImagePhoto(image));
        }
    }

    private CaptureRequest.Builder previewRequest(Exposure exposure) throws CameraAccessException {
        return request(CameraDevice.TEMPLATE_PREVIEW, connection.preview, exposure);
    }

    private CaptureRequest stillRequest(Exposure exposure, int index) throws CameraAccessException {
        CaptureRequest.Builder request =
                request(CameraDevice.TEMPLATE_STILL_CAPTURE, reader.getSurface(), exposure);
        request.setTag(index);
        return request.build();
    }

    private CaptureRequest.Builder request(int template, Surface target, Exposure exposure)
            throws CameraAccessException {
        CaptureRequest.Builder request = session.getDevice().createCaptureRequest(template);
        request.addTarget(target);
        controls.write(request, exposure, locked);
        return request;
    }

    private final class StillCallback extends CaptureCallback {
        private final StillListener listener;

        StillCallback(StillListener listener) {
            this.listener = listener;
        }

        @Override
        public void onCaptureCompleted(
                CameraCaptureSession s, CaptureRequest request, TotalCaptureResult result) {
            // Like a photo, a result can complete a shot whose planes the library then rejects.
            connection.attempt(
                    () -> listener.onResult((Integer) request.getTag(), controls.read(result)));
        }

        @Override
        public void onCaptureFailed(
                CameraCaptureSession s, CaptureRequest request, CaptureFailure failure) {
            listener.onLost((Integer) request.getTag());
        }

        @Override
        public void onCaptureBufferLost(
                CameraCaptureSession s, CaptureRequest request, Surface target, long frameNumber) {
            listener.onLost((Integer) request.getTag());
        }
    }

    private static final class ImagePhoto implements Photo {
        private final Image image;

        ImagePhoto(Image image) {
            this.image = image;
        }

        @Override
        public long timestamp() {
            return image.getTimestamp();
        }

        @Override
        public Frame frame() {
            return AndroidFrames.of(image, YuvRange.FULL);
        }

        @Override
        public void close() {
            image.close();
        }
    }
}
