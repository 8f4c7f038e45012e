package org.hdrfuse.capture;

import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCaptureSession;
import android.hardware.camera2.CameraCaptureSession.CaptureCallback;
import android.hardware.camera2.CameraDevice;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureFailure;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.TotalCaptureResult;
import android.os.Handler;
import android.view.Surface;

import org.hdrfuse.capture.sequence.Camera;
import org.hdrfuse.capture.sequence.Exposure;
import org.hdrfuse.capture.sequence.Limits;
import org.hdrfuse.capture.sequence.Result;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A configured Camera2 session, as the capture sees it. */
final class Camera2Adapter implements Camera {
    private final CameraConnection connection;
    private final CameraCaptureSession session;
    private final StillReader reader;
    private final Controls controls;
    private final Handler handler;
    private boolean locked;

    Camera2Adapter(CameraConnection connection, CameraCaptureSession session, StillReader reader) {
        this.connection = connection;
        this.session = session;
        this.reader = reader;
        controls = new Controls(connection.info, reader.size);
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
                    reader.whenAvailable(
                            () -> connection.attempt(() -> reader.takeNext(listener::onPhoto)),
                            handler);
                    session.captureBurst(requests, new StillCallback(listener), handler);
                });
    }

    private CaptureRequest.Builder previewRequest(Exposure exposure) throws CameraAccessException {
        return request(CameraDevice.TEMPLATE_PREVIEW, connection.preview, exposure);
    }

    private CaptureRequest stillRequest(Exposure exposure, int index) throws CameraAccessException {
        CaptureRequest.Builder request = request(templateFor(exposure), reader.surface(), exposure);
        request.setTag(index);
        return request.build();
    }

    /**
     * A phone may answer the still template with its own HDR, as a Pixel 6 Pro does, and ignore
     * long times. That would spoil a manual frame, and the metering frame too.
     */
    private static int templateFor(Exposure still) {
        switch (still.mode) {
            case MANUAL:
                return CameraDevice.TEMPLATE_MANUAL;
            case COMPENSATED:
                return CameraDevice.TEMPLATE_STILL_CAPTURE;
            default:
                return CameraDevice.TEMPLATE_PREVIEW;
        }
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
}
