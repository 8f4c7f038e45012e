package org.hdrfuse.capture;

import android.content.Context;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.util.Log;
import android.view.Surface;

import org.hdrfuse.capture.sequence.Bracket;
import org.hdrfuse.capture.sequence.BracketCapture;
import org.hdrfuse.capture.sequence.Camera;
import org.jspecify.annotations.Nullable;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Does a camera's work off the main thread. Its state lives on the camera thread. Fusion has a
 * thread of its own, so that closing the camera never waits for it.
 */
final class Photographer {
    static final String CAMERA_THREAD = "hdrfuse camera";
    static final String FUSION_THREAD = "hdrfuse fusion";

    /** Android takes an app for hung when its main thread has been held for five seconds. */
    private static final long CLOSE_PATIENCE_SECONDS = 3;

    private static final Map<String, Looper> loopers = new HashMap<>();

    private final Context context;
    private final HdrCamera.Listener listener;
    private final Handler cameraThread = new Handler(looper(CAMERA_THREAD));
    private final Handler fusionThread = new Handler(looper(FUSION_THREAD));
    private @Nullable CameraConnection connection;
    private @Nullable Camera camera;

    /** The picture that is being shot or fused. */
    private @Nullable Job job;

    /** The part of the job that needs the camera, while that lasts. */
    private @Nullable BracketCapture shooting;

    Photographer(Context context, HdrCamera.Listener listener) {
        this.context = context;
        this.listener = listener;
    }

    /** The threads outlive an activity, so that a camera that opens late can still be closed. */
    static synchronized Looper looper(String name) {
        if (!loopers.containsKey(name)) {
            HandlerThread thread = new HandlerThread(name);
            thread.start();
            loopers.put(name, thread.getLooper());
        }
        return loopers.get(name);
    }

    void open(CameraInfo info, Surface preview) {
        close();
        cameraThread.post(
                () -> {
                    connection =
                            new CameraConnection(info, preview, cameraThread, new Connecting());
                    connection.open(context);
                });
    }

    void close() {
        cameraThread.post(
                () -> {
                    disconnect();
                    cancelShooting();
                });
    }

    void closeAndWait() {
        CountDownLatch closed = new CountDownLatch(1);
        close();
        cameraThread.post(closed::countDown);
        try {
            if (!closed.await(CLOSE_PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                Log.w(CameraConnection.TAG, "the camera is slow to close");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Closes the camera. A capture that is still shooting ends with the same failure. */
    void giveUp(Failure failure) {
        cameraThread.post(() -> breakOff(failure));
    }

    void capture(Job next) {
        cameraThread.post(
                () -> {
                    if (camera == null || job != null) {
                        tell(Failure.NOT_READY);
                        return;
                    }
                    job = next;
                    shooting =
                            BracketCapture.start(
                                    camera,
                                    (millis, task) -> cameraThread.postDelayed(task, millis),
                                    new Shooting(next));
                });
    }

    void cancel() {
        cameraThread.post(
                () -> {
                    if (job != null) {
                        job.cancel();
                    }
                    cancelShooting();
                });
    }

    void tell(Failure failure) {
        tell(() -> listener.onFailure(failure));
    }

    private void tell(Runnable news) {
        context.getMainExecutor().execute(news);
    }

    private void breakOff(Failure failure) {
        disconnect();
        stopShooting();
        tell(failure);
    }

    private void disconnect() {
        if (connection != null) {
            connection.close();
        }
        connection = null;
        camera = null;
    }

    private void cancelShooting() {
        if (shooting != null) {
            stopShooting();
            tell(Failure.CANCELLED);
        }
    }

    private void stopShooting() {
        if (shooting != null) {
            shooting.cancel();
            shooting = null;
            job = null;
        }
    }

    /** Runs on the fusion thread, and returns what to tell the listener. */
    private Runnable develop(Job shot, Bracket bracket) {
        try {
            Picture picture = shot.develop(bracket);
            return () -> listener.onPicture(picture);
        } catch (CancellationException e) {
            return () -> listener.onFailure(Failure.CANCELLED);
        } catch (OutOfMemoryError e) {
            return () -> listener.onFailure(Failure.NO_MEMORY);
        } catch (IllegalArgumentException | IllegalStateException e) {
            Log.w(CameraConnection.TAG, "the camera's frames cannot be fused", e);
            return () -> listener.onFailure(Failure.FRAMES_LOST);
        }
    }

    private void finish(Bracket bracket, Runnable news) {
        bracket.close();
        job = null;
        tell(news);
    }

    private final class Connecting implements CameraConnection.Listener {
        @Override
        public void onReady(Camera ready) {
            camera = ready;
            tell(listener::onReady);
        }

        @Override
        public void onBroken(Failure failure) {
            breakOff(failure);
        }
    }

    private final class Shooting implements BracketCapture.Listener {
        private final Job shot;

        Shooting(Job shot) {
            this.shot = shot;
        }

        @Override
        public void onBracket(Bracket bracket) {
            shooting = null;
            fusionThread.post(
                    () -> {
                        Runnable news = develop(shot, bracket);
                        cameraThread.post(() -> finish(bracket, news));
                    });
        }

        @Override
        public void onFramesLost() {
            shooting = null;
            job = null;
            tell(Failure.FRAMES_LOST);
        }
    }
}
