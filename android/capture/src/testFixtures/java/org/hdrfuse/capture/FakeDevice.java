package org.hdrfuse.capture;

import static android.hardware.camera2.CameraMetadata.CONTROL_AE_MODE_OFF;
import static android.hardware.camera2.CameraMetadata.CONTROL_AF_TRIGGER_START;

import android.hardware.camera2.CameraCaptureSession.CaptureCallback;
import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraDevice;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.CaptureResult;
import android.hardware.camera2.TotalCaptureResult;
import android.hardware.camera2.params.TonemapCurve;
import android.os.Handler;
import android.os.SystemClock;
import android.util.Range;
import android.util.Rational;
import android.util.Size;

import org.hdrfuse.Frame;
import org.hdrfuse.capture.sequence.SensorSettings;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowCameraCharacteristics;
import org.robolectric.shadows.TotalCaptureResultBuilder;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What lies below Camera2 in a test: it answers requests with results and the scene's pixels. */
public final class FakeDevice {
    /** What some phones do, and a sound device does not. */
    public enum Quirk {
        NEVER_FOCUSES,
        /** A tone curve of over 32 points makes white grey. */
        LONG_CURVE_LOWERS_WHITE,
        /** The still template brings the phone's own HDR, which chooses the exposure itself. */
        OWN_HDR_FOR_STILLS,
        /** With white balance off, as the manual template has it, the picture is green. */
        CAST_WITHOUT_WHITE_BALANCE,
        /** A still with any processing at high quality holds up the frames after it. */
        SLOW_HIGH_QUALITY,
        SLOW_TO_CLOSE
    }

    static final Size SCENE = new Size(Scene.WIDTH, Scene.HEIGHT);
    static final long FRAME_MILLIS = 33;
    static final long FRAME_NANOS = FRAME_MILLIS * 1_000_000;

    private static final int STILL = CameraMetadata.CONTROL_CAPTURE_INTENT_STILL_CAPTURE;

    /** These keys number their modes alike: off, fast and high quality. */
    private static final List<CaptureRequest.Key<Integer>> PROCESSING =
            List.of(
                    CaptureRequest.NOISE_REDUCTION_MODE,
                    CaptureRequest.EDGE_MODE,
                    CaptureRequest.COLOR_CORRECTION_ABERRATION_MODE);

    private static final int HIGH_QUALITY = CameraMetadata.EDGE_MODE_HIGH_QUALITY;
    private static final int[] ALL_MODES = {0, 1, HIGH_QUALITY};

    /** The device that the shadows serve. */
    static FakeDevice current;

    // What a test sets up.
    public final CameraCharacteristics characteristics =
            ShadowCameraCharacteristics.newCameraCharacteristics();
    public final Set<Quirk> quirks = EnumSet.noneOf(Quirk.class);
    public final Set<Integer> failedStills = new HashSet<>();
    final Set<Integer> lostBuffers = new HashSet<>();
    Size largestStill = new Size(Integer.MAX_VALUE, Integer.MAX_VALUE);
    IntUnaryOperator shiftOfStill = number -> 0;
    int flicker = CameraMetadata.STATISTICS_SCENE_FLICKER_NONE;

    // What happened.
    public final List<CaptureRequest> stills = new ArrayList<>();
    public final List<Frame> photos = new ArrayList<>();
    final List<Long> stillMillis = new ArrayList<>();
    public volatile boolean open;
    public CameraShadows.Reader reader;
    boolean focusHeld;
    CaptureRequest previewRequest;

    private final Deque<Runnable> queue = new ArrayDeque<>();
    private final boolean legacy;
    private Map<Size, Long> frameNanos;
    private CaptureCallback previewCallback;
    private int busyFrames;

    /** A legacy device has no manual controls, and its results hold only a timestamp. */
    public FakeDevice(boolean legacy) {
        this.legacy = legacy;
        current = this;
        set(CameraCharacteristics.LENS_FACING, CameraMetadata.LENS_FACING_BACK);
        set(CameraCharacteristics.SENSOR_ORIENTATION, 90);
        set(CameraCharacteristics.CONTROL_AE_COMPENSATION_RANGE, Range.create(-6, 6));
        set(CameraCharacteristics.CONTROL_AE_COMPENSATION_STEP, new Rational(1, 2));
        set(CameraCharacteristics.CONTROL_AE_LOCK_AVAILABLE, true);
        set(CameraCharacteristics.CONTROL_AWB_LOCK_AVAILABLE, true);
        offerSizes(SCENE.toString());
        if (!legacy) {
            offerManualControls();
        }
    }

    <T> void set(CameraCharacteristics.Key<T> key, T value) {
        Shadow.<ShadowCameraCharacteristics>extract(characteristics).set(key, value);
    }

    void offerSizes(String... sizes) {
        offer(Stream.of(sizes).collect(Collectors.toMap(Size::parseSize, size -> FRAME_NANOS)));
    }

    /** Takes each size with the least nanoseconds that a frame of it needs. */
    void offer(Map<Size, Long> sizes) {
        frameNanos = sizes;
        set(CameraCharacteristics.SCALER_STREAM_CONFIGURATION_MAP, Streams.of(sizes));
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
        set(CameraCharacteristics.NOISE_REDUCTION_AVAILABLE_NOISE_REDUCTION_MODES, ALL_MODES);
        set(CameraCharacteristics.EDGE_AVAILABLE_EDGE_MODES, ALL_MODES);
        set(CameraCharacteristics.COLOR_CORRECTION_AVAILABLE_ABERRATION_MODES, ALL_MODES);
        set(CameraCharacteristics.LENS_INFO_AVAILABLE_OPTICAL_STABILIZATION, new int[] {0, 1});
        set(CameraCharacteristics.LENS_INFO_AVAILABLE_APERTURES, new float[] {1.8f});
        set(CameraCharacteristics.TONEMAP_MAX_CURVE_POINTS, 128);
        set(CameraCharacteristics.SENSOR_INFO_EXPOSURE_TIME_RANGE, Range.create(20_000L, 1L << 30));
        set(CameraCharacteristics.SENSOR_INFO_SENSITIVITY_RANGE, Range.create(50, 3200));
        set(CameraCharacteristics.CONTROL_POST_RAW_SENSITIVITY_BOOST_RANGE, Range.create(100, 400));
    }

    /** Gives a new request what a template holds. */
    static CaptureRequest.Builder fill(CaptureRequest.Builder request, int template) {
        boolean manual = template == CameraDevice.TEMPLATE_MANUAL;
        request.set(
                CaptureRequest.CONTROL_CAPTURE_INTENT,
                template == CameraDevice.TEMPLATE_STILL_CAPTURE ? STILL : 0);
        request.set(
                CaptureRequest.CONTROL_AWB_MODE,
                manual
                        ? CameraMetadata.CONTROL_AWB_MODE_OFF
                        : CameraMetadata.CONTROL_AWB_MODE_AUTO);
        PROCESSING.forEach(key -> request.set(key, HIGH_QUALITY));
        return request;
    }

    boolean refusesItsReader() {
        return reader.size().getWidth() > largestStill.getWidth()
                || reader.size().getHeight() > largestStill.getHeight();
    }

    void repeat(CaptureRequest request, CaptureCallback callback, Handler handler) {
        if (previewRequest == null) {
            handler.post(() -> nextFrame(handler));
        }
        previewRequest = request;
        previewCallback = callback;
    }

    void trigger(CaptureRequest request) {
        focusHeld =
                request.get(CaptureRequest.CONTROL_AF_TRIGGER) == CONTROL_AF_TRIGGER_START
                        && !quirks.contains(Quirk.NEVER_FOCUSES);
    }

    void enqueue(CaptureRequest request, CaptureCallback callback) {
        queue.add(() -> takeStill(request, callback));
    }

    void close() {
        if (quirks.contains(Quirk.SLOW_TO_CLOSE)) {
            try {
                Thread.sleep(200);
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }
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
        if (busyFrames > 0) {
            busyFrames--;
        } else if (queue.isEmpty()) {
            previewCallback.onCaptureCompleted(null, previewRequest, resultOf(previewRequest));
        } else {
            queue.remove().run();
        }
    }

    private void takeStill(CaptureRequest request, CaptureCallback callback) {
        int number = stills.size();
        stills.add(request);
        stillMillis.add(SystemClock.uptimeMillis());
        if (quirks.contains(Quirk.SLOW_HIGH_QUALITY)
                && PROCESSING.stream().anyMatch(key -> request.get(key) == HIGH_QUALITY)) {
            busyFrames = 10;
        }
        if (failedStills.contains(number) || outrunsItsStream(request)) {
            callback.onCaptureFailed(null, request, null);
            return;
        }
        if (lostBuffers.contains(number)) {
            callback.onCaptureBufferLost(null, request, null, number);
        } else {
            Frame photo = photograph(request);
            photos.add(photo);
            reader.queue(SystemClock.uptimeMillis(), photo);
        }
        callback.onCaptureCompleted(null, request, resultOf(request));
    }

    private boolean outrunsItsStream(CaptureRequest request) {
        Long asked = request.get(CaptureRequest.SENSOR_FRAME_DURATION);
        return asked != null && asked < frameNanos.get(reader.size());
    }

    private Frame photograph(CaptureRequest request) {
        TonemapCurve curve = request.get(CaptureRequest.TONEMAP_CURVE);
        boolean dull =
                quirks.contains(Quirk.LONG_CURVE_LOWERS_WHITE)
                        && curve.getPointCount(TonemapCurve.CHANNEL_GREEN) > 32;
        boolean tinted =
                quirks.contains(Quirk.CAST_WITHOUT_WHITE_BALANCE)
                        && request.get(CaptureRequest.CONTROL_AWB_MODE)
                                == CameraMetadata.CONTROL_AWB_MODE_OFF;
        return Scene.photograph(
                sensorFor(request),
                shiftOfStill.applyAsInt(stills.size() - 1),
                dull ? 220 : 255,
                tinted ? -20 : 0);
    }

    private SensorSettings sensorFor(CaptureRequest request) {
        if (quirks.contains(Quirk.OWN_HDR_FOR_STILLS)
                && request.get(CaptureRequest.CONTROL_CAPTURE_INTENT) == STILL) {
            return Scene.meteredTimes(0.5);
        }
        if (!legacy && request.get(CaptureRequest.CONTROL_AE_MODE) == CONTROL_AE_MODE_OFF) {
            return new SensorSettings(
                    request.get(CaptureRequest.SENSOR_EXPOSURE_TIME),
                    request.get(CaptureRequest.SENSOR_SENSITIVITY),
                    request.get(CaptureRequest.CONTROL_POST_RAW_SENSITIVITY_BOOST));
        }
        double stops = request.get(CaptureRequest.CONTROL_AE_EXPOSURE_COMPENSATION) / 2.0;
        return Scene.meteredTimes(Math.pow(2, stops));
    }

    private TotalCaptureResult resultOf(CaptureRequest request) {
        TotalCaptureResultBuilder values = TotalCaptureResultBuilder.newBuilder();
        values.set(CaptureResult.SENSOR_TIMESTAMP, SystemClock.uptimeMillis());
        if (legacy) {
            return values.build();
        }
        SensorSettings sensor = sensorFor(request);
        values.set(CaptureResult.SENSOR_EXPOSURE_TIME, sensor.nanos);
        values.set(CaptureResult.STATISTICS_SCENE_FLICKER, flicker);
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
