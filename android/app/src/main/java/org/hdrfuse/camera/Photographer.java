package org.hdrfuse.camera;

import android.content.Context;
import android.graphics.Bitmap;
import android.graphics.Matrix;
import android.hardware.camera2.CameraManager;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.util.Log;
import android.view.Surface;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Area;
import org.hdrfuse.camera.capture.Bracket;
import org.hdrfuse.camera.capture.BracketCapture;
import org.hdrfuse.camera.capture.Camera;
import org.hdrfuse.camera.capture.Picture;

import java.io.IOException;

/**
 * Does the app's work, from opening the camera to saving the picture, off the UI thread. All of it
 * is on one thread, so the camera cannot close and free the frames while they are being fused.
 */
final class Photographer {
    /** Is called on the UI thread. A message is a string resource. */
    interface Listener {
        void onReady();

        void onBroken();

        void onPicture(Bitmap picture, String caption);

        void onFailure(int message);
    }

    private static HandlerThread thread;

    private final Context context;
    private final Handler worker;
    private final Listener listener;
    private CameraConnection connection;
    private Camera camera;
    private BracketCapture capture;

    Photographer(Context context, Listener listener) {
        this.context = context.getApplicationContext();
        this.listener = listener;
        worker = new Handler(workerLooper());
    }

    void open(CameraInfo info, Surface preview) {
        worker.post(
                () -> {
                    disconnect();
                    connection = new CameraConnection(info, preview, worker, new Connecting());
                    connection.open(context.getSystemService(CameraManager.class));
                });
    }

    /** Abandons a capture that is under way. A picture that is being fused is still saved. */
    void close() {
        worker.post(this::disconnect);
    }

    /** Takes a picture, to be turned clockwise by so many degrees. */
    void capture(int degrees) {
        worker.post(
                () -> {
                    if (camera != null && capture == null) {
                        capture =
                                BracketCapture.start(
                                        camera,
                                        (millis, task) -> worker.postDelayed(task, millis),
                                        new Capturing(degrees));
                    }
                });
    }

    /** The thread outlives the activity, so that a camera that opens late can still be closed. */
    static synchronized Looper workerLooper() {
        if (thread == null) {
            thread = new HandlerThread("camera");
            thread.start();
        }
        return thread.getLooper();
    }

    private void disconnect() {
        if (capture != null) {
            capture.cancel();
        }
        if (connection != null) {
            connection.close();
        }
        capture = null;
        camera = null;
        connection = null;
    }

    private void develop(Bracket bracket, int degrees) {
        Bitmap picture = upright(bracket.fuse(), degrees);
        String caption =
                bracket.describeExposures()
                        + (bracket.isClamped() ? "\n" + context.getString(R.string.clamped) : "")
                        + "\n"
                        + context.getString(save(picture) ? R.string.saved : R.string.not_saved);
        tell(() -> listener.onPicture(picture, caption));
    }

    private static Bitmap upright(Picture picture, int degrees) {
        Matrix turn = new Matrix();
        turn.setRotate(degrees);
        Bitmap whole = AndroidFrames.toBitmap(picture.pixels);
        Area area = picture.area;
        return Bitmap.createBitmap(
                whole, area.left, area.top, area.width, area.height, turn, false);
    }

    /** The media store answers a full or missing volume with several unchecked exceptions. */
    private boolean save(Bitmap picture) {
        try {
            Gallery.save(context.getContentResolver(), picture);
            return true;
        } catch (IOException | RuntimeException e) {
            Log.w(CameraConnection.TAG, "picture not saved", e);
            return false;
        }
    }

    private void tell(Runnable news) {
        context.getMainExecutor().execute(news);
    }

    private static int messageFor(BracketCapture.Failure failure) {
        switch (failure) {
            case NO_LOCK:
                return R.string.no_lock;
            case FRAMES_LOST:
                return R.string.frames_lost;
            default:
                return R.string.no_memory;
        }
    }

    private final class Connecting implements CameraConnection.Listener {
        @Override
        public void onReady(Camera ready) {
            camera = ready;
            tell(listener::onReady);
        }

        @Override
        public void onBroken() {
            disconnect();
            tell(listener::onBroken);
        }
    }

    private final class Capturing implements BracketCapture.Listener {
        private final int degrees;

        Capturing(int degrees) {
            this.degrees = degrees;
        }

        @Override
        public void onBracket(Bracket bracket) {
            capture = null;
            try {
                develop(bracket, degrees);
            } catch (OutOfMemoryError e) {
                onFailure(BracketCapture.Failure.NO_MEMORY);
            } finally {
                bracket.close();
            }
        }

        @Override
        public void onFailure(BracketCapture.Failure failure) {
            capture = null;
            tell(() -> listener.onFailure(messageFor(failure)));
        }
    }
}
