package org.hdrfuse.capture;

import android.content.Context;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraManager;
import android.util.Size;
import android.view.OrientationEventListener;
import android.view.SurfaceHolder;

import androidx.annotation.MainThread;

import org.hdrfuse.Settings;
import org.hdrfuse.capture.sequence.Bracket;
import org.jspecify.annotations.Nullable;

import java.util.Objects;

/** A camera that shows a preview, and takes each picture as a fused bracket. */
@MainThread
public final class HdrCamera {
    /** Is called on the main thread, and never from within a method of the camera. */
    @MainThread
    public interface Listener {
        /** The preview runs, and pictures can be taken. */
        void onReady();

        void onPicture(Picture picture);

        void onFailure(Failure failure);
    }

    private final Context context;
    private final PreviewView preview;
    private final Photographer photographer;
    private final Tilt tilt;

    /** The camera to show; null while closed. */
    private @Nullable CameraInfo camera;

    /** The size of the preview's surface; null while there is none. */
    private @Nullable Size surfaceSize;

    /** Takes over the view's surface, which no other camera may use. */
    public HdrCamera(PreviewView preview, Listener listener) {
        context = preview.getContext().getApplicationContext();
        this.preview = preview;
        photographer = new Photographer(context, Objects.requireNonNull(listener, "listener"));
        tilt = new Tilt(context);
        SurfaceHolder holder = preview.getHolder();
        holder.addCallback(new SurfaceWatcher());
        if (holder.getSurface().isValid()) {
            surfaceSize =
                    new Size(holder.getSurfaceFrame().width(), holder.getSurfaceFrame().height());
        }
    }

    /** Returns the settings for the best picture: the detail method, with deghosting. */
    public static Settings bestSettings() {
        return new Settings().method(Settings.Method.DETAIL).deghost(true);
    }

    /** Opens the first camera on the back, or else any. Call it in {@code onResume}. */
    public void open() {
        open(null);
    }

    /** Opens the camera that has an id of {@link CameraManager}; null is as {@link #open()}. */
    public void open(@Nullable String cameraId) {
        try {
            camera = CameraInfo.choose(context.getSystemService(CameraManager.class), cameraId);
        } catch (CameraAccessException | IllegalArgumentException e) {
            camera = null; // Camera2 throws the latter for a camera that has just been unplugged.
        }
        if (camera == null) {
            photographer.giveUp(Failure.NO_CAMERA);
            return;
        }
        tilt.enable();
        preview.shapeFor(camera);
        connectIfReady();
    }

    /**
     * Releases the camera; call it in {@code onPause}. A capture that is still shooting is
     * cancelled. One that is being fused is finished, saved and handed to the listener.
     */
    public void close() {
        tilt.disable();
        camera = null;
        photographer.close();
    }

    /**
     * Takes a picture. The listener hears once how that ended.
     *
     * @param settings for fusion; leave them unchanged until the listener has heard
     * @param album the folder under Pictures in which to save a JPEG, or null to save none
     * @throws IllegalArgumentException if a setting is out of range
     */
    public void capture(Settings settings, @Nullable String album) {
        Bracket.requireValid(settings);
        if (camera == null) {
            photographer.tell(Failure.NOT_READY);
        } else {
            photographer.capture(new Job(context, camera, settings, tilt.degrees, album));
        }
    }

    /** Abandons the capture that is being shot or fused, if there is one. The preview goes on. */
    public void cancel() {
        photographer.cancel();
    }

    private void connectIfReady() {
        if (camera != null && camera.previewSize().equals(surfaceSize)) {
            photographer.open(camera, preview.getHolder().getSurface());
        }
    }

    private final class SurfaceWatcher implements SurfaceHolder.Callback {
        @Override
        public void surfaceCreated(SurfaceHolder holder) {}

        @Override
        public void surfaceChanged(SurfaceHolder holder, int format, int width, int height) {
            Size size = new Size(width, height);
            if (!size.equals(surfaceSize)) {
                surfaceSize = size;
                connectIfReady();
            }
        }

        /** Nothing may draw on the surface once this has returned. */
        @Override
        public void surfaceDestroyed(SurfaceHolder holder) {
            surfaceSize = null;
            photographer.closeAndWait();
        }
    }

    /** Follows how the device is held, which the screen need not. */
    private static final class Tilt extends OrientationEventListener {
        int degrees;

        Tilt(Context context) {
            super(context);
        }

        @Override
        public void onOrientationChanged(int orientation) {
            if (orientation != ORIENTATION_UNKNOWN) {
                degrees = orientation;
            }
        }
    }
}
