package org.hdrfuse.camera;

import static android.hardware.camera2.CameraMetadata.CONTROL_AE_MODE_OFF;
import static android.hardware.camera2.CameraMetadata.CONTROL_AF_TRIGGER_START;

import android.graphics.ImageFormat;
import android.hardware.camera2.CameraCaptureSession.CaptureCallback;
import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.CaptureResult;
import android.hardware.camera2.TotalCaptureResult;
import android.os.Handler;
import android.os.SystemClock;
import android.util.Range;
import android.util.Rational;
import android.util.Size;

import org.hdrfuse.camera.capture.Scene;
import org.hdrfuse.camera.capture.SensorSettings;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowCameraCharacteristics;
import org.robolectric.shadows.StreamConfigurationMapBuilder;
import org.robolectric.shadows.TotalCaptureResultBuilder;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What lies below Camera2 in a test: it answers requests with results and the scene's pixels. */
final class FakeDevice {
    private static final long FRAME_MILLIS = 33;

    /** The device that the shadows serve. */
    static FakeDevice current;

    final CameraCharacteristics characteristics =
            ShadowCameraCharacteristics.newCameraCharacteristics();
    final List<CaptureRequest> stills = new ArrayList<>();
    final Set<Integer> failedStills = new HashSet<>();
    final Set<Integer> lostBuffers = new HashSet<>();
    int refusedConfigurations;
    boolean open;
    boolean focusHeld;
    CameraShadows.Reader reader;
    CaptureRequest previewRequest;

    private final Deque<Runnable> queue = new ArrayDeque<>();
    private final boolean legacy;
    private CaptureCallback previewCallback;

    /** A legacy device has no manual controls, and its results hold only a timestamp. */
    FakeDevice(boolean legacy) {
        this.legacy = legacy;
        current = this;
        set(CameraCharacteristics.LENS_FACING, CameraMetadata.LENS_FACING_BACK);
        set(CameraCharacteristics.SENSOR_ORIENTATION, 90);
        set(CameraCharacteristics.CONTROL_AE_COMPENSATION_RANGE, Range.create(-6, 6));
        set(CameraCharacteristics.CONTROL_AE_COMPENSATION_STEP, new Rational(1, 2));
        set(CameraCharacteristics.CONTROL_AE_LOCK_AVAILABLE, true);
        set(CameraCharacteristics.CONTROL_AWB_LOCK_AVAILABLE, true);
        offerSizes(new Size(Scene.WIDTH, Scene.HEIGHT));
        if (!legacy) {
            offerManualControls();
        }
    }

    <T> void set(CameraCharacteristics.Key<T> key, T value) {
        Shadow.<ShadowCameraCharacteristics>extract(characteristics).set(key, value);
    }

    void offerSizes(Size... sizes) {
        StreamConfigurationMapBuilder streams = StreamConfigurationMapBuilder.newBuilder();
        for (Size size : sizes) {
            streams.addOutputSize(size).addOutputSize(ImageFormat.YUV_420_888, size);
        }
        set(CameraCharacteristics.SCALER_STREAM_CONFIGURATION_MAP, streams.build());
    }

    private void offerManualControls() {
        set(
                CameraCharacteristics.REQUEST_AVAILABLE_CAPABILITIES,
                new int[] {CameraMetadata.REQUEST_AVAILABLE_CAPABILITIES_MANUAL_SENSOR});
        set(
                CameraCharacteristics.CONTROL_AF_AVAILABLE_MODES,
                new int[] {CameraMetadata.CONTROL_AF_MODE_CONTINUOUS_PICTURE});
        set(
                CameraCharacteristics.TONEMAP_AVAILABLE_TONE_MAP_MODES,
                new int[] {CameraMetadata.TONEMAP_MODE_CONTRAST_CURVE});
        set(CameraCharacteristics.SENSOR_INFO_EXPOSURE_TIME_RANGE, Range.create(20_000L, 1L << 30));
        set(CameraCharacteristics.SENSOR_INFO_SENSITIVITY_RANGE, Range.create(50, 3200));
        set(CameraCharacteristics.CONTROL_POST_RAW_SENSITIVITY_BOOST_RANGE, Range.create(100, 400));
    }

    void repeat(CaptureRequest request, CaptureCallback callback, Handler handler) {
        if (previewRequest == null) {
            handler.post(() -> nextFrame(handler));
        }
        previewRequest = request;
        previewCallback = callback;
    }

    void trigger(CaptureRequest request) {
        focusHeld = request.get(CaptureRequest.CONTROL_AF_TRIGGER) == CONTROL_AF_TRIGGER_START;
    }

    void enqueue(CaptureRequest request, CaptureCallback callback) {
        queue.add(() -> takeStill(request, callback));
    }

    void close() {
        open = false;
        focusHeld = false;
        queue.clear();
    }

    private void nextFrame(Handler handler) {
        if (!open) {
            previewRequest = null;
            return;
        }
        handler.postDelayed(() -> nextFrame(handler), FRAME_MILLIS);
        if (queue.isEmpty()) {
            previewCallback.onCaptureCompleted(null, previewRequest, resultOf(previewRequest));
        } else {
            queue.remove().run();
        }
    }

    private void takeStill(CaptureRequest request, CaptureCallback callback) {
        int number = stills.size();
        stills.add(request);
        if (failedStills.contains(number)) {
            callback.onCaptureFailed(null, request, null);
            return;
        }
        if (lostBuffers.contains(number)) {
            callback.onCaptureBufferLost(null, request, null, number);
        } else {
            reader.queue(SystemClock.uptimeMillis(), Scene.photograph(sensorFor(request), 0));
        }
        callback.onCaptureCompleted(null, request, resultOf(request));
    }

    private SensorSettings sensorFor(CaptureRequest request) {
        if (!legacy && request.get(CaptureRequest.CONTROL_AE_MODE) == CONTROL_AE_MODE_OFF) {
            return new SensorSettings(
                    request.get(CaptureRequest.SENSOR_EXPOSURE_TIME),
                    request.get(CaptureRequest.SENSOR_SENSITIVITY),
                    request.get(CaptureRequest.CONTROL_POST_RAW_SENSITIVITY_BOOST));
        }
        double stops = request.get(CaptureRequest.CONTROL_AE_EXPOSURE_COMPENSATION) / 2.0;
        long nanos = Math.round(Scene.METERED.nanos * Math.pow(2, stops));
        return new SensorSettings(nanos, Scene.METERED.iso, Scene.METERED.boost);
    }

    private TotalCaptureResult resultOf(CaptureRequest request) {
        TotalCaptureResultBuilder values = TotalCaptureResultBuilder.newBuilder();
        values.set(CaptureResult.SENSOR_TIMESTAMP, SystemClock.uptimeMillis());
        if (legacy) {
            return values.build();
        }
        SensorSettings sensor = sensorFor(request);
        values.set(CaptureResult.SENSOR_EXPOSURE_TIME, sensor.nanos);
        values.set(CaptureResult.SENSOR_SENSITIVITY, sensor.iso);
        values.set(CaptureResult.CONTROL_POST_RAW_SENSITIVITY_BOOST, sensor.boost);
        values.set(
                CaptureResult.CONTROL_AF_STATE,
                focusHeld
                        ? CameraMetadata.CONTROL_AF_STATE_FOCUSED_LOCKED
                        : CameraMetadata.CONTROL_AF_STATE_PASSIVE_SCAN);
        values.set(
                CaptureResult.CONTROL_AWB_STATE,
                request.get(CaptureRequest.CONTROL_AWB_LOCK)
                        ? CameraMetadata.CONTROL_AWB_STATE_LOCKED
                        : CameraMetadata.CONTROL_AWB_STATE_CONVERGED);
        return values.build();
    }
}
