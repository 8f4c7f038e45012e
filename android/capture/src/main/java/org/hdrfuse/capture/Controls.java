package org.hdrfuse.capture;

import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.CaptureResult;
import android.hardware.camera2.params.TonemapCurve;
import android.util.Range;
import android.util.Size;

import org.hdrfuse.capture.sequence.Exposure;
import org.hdrfuse.capture.sequence.Result;
import org.hdrfuse.capture.sequence.SensorSettings;
import org.jspecify.annotations.Nullable;

import java.util.Arrays;

/** Translates between the capture's terms and Camera2's keys, for one camera. */
final class Controls {
    /** With more, white comes out grey on a Samsung S7 or S10e. */
    private static final int CURVE_POINTS = 32;

    private final CameraInfo info;
    private final int focusMode;
    private final boolean canLockWhiteBalance;
    private final long shortestFrameNanos;

    Controls(CameraInfo info, Size still) {
        this.info = info;
        shortestFrameNanos = info.shortestFrameNanos(still);
        focusMode = bestFocusMode(info);
        canLockWhiteBalance = info.get(CameraCharacteristics.CONTROL_AWB_LOCK_AVAILABLE, false);
    }

    boolean canFocus() {
        return focusMode != CameraMetadata.CONTROL_AF_MODE_OFF;
    }

    /** Leaves nothing that matters to the template; the manual one has white balance off. */
    void write(CaptureRequest.Builder request, Exposure exposure, boolean locked) {
        request.set(CaptureRequest.CONTROL_MODE, CameraMetadata.CONTROL_MODE_AUTO);
        // Zero shutter lag would answer with a frame from before the request.
        request.set(CaptureRequest.CONTROL_ENABLE_ZSL, false);
        request.set(CaptureRequest.CONTROL_AF_MODE, focusMode);
        request.set(CaptureRequest.CONTROL_AWB_MODE, CameraMetadata.CONTROL_AWB_MODE_AUTO);
        request.set(CaptureRequest.CONTROL_AWB_LOCK, locked && canLockWhiteBalance);
        writeIfOffered(
                request,
                CaptureRequest.LENS_OPTICAL_STABILIZATION_MODE,
                CameraCharacteristics.LENS_INFO_AVAILABLE_OPTICAL_STABILIZATION,
                CameraMetadata.LENS_OPTICAL_STABILIZATION_MODE_ON);
        writeFastProcessing(request);
        writeSrgbCurve(request);
        if (exposure.mode == Exposure.Mode.MANUAL) {
            writeManual(request, exposure.sensor);
        } else {
            writeAutomatic(request, exposure);
        }
    }

    /** A state that the camera does not report counts as the one that is waited for. */
    Result read(CaptureResult result) {
        SensorSettings sensor =
                new SensorSettings(
                        get(result, CaptureResult.SENSOR_EXPOSURE_TIME, 0L),
                        get(result, CaptureResult.SENSOR_SENSITIVITY, 0),
                        get(result, CaptureResult.CONTROL_POST_RAW_SENSITIVITY_BOOST, 0));
        boolean focusHeld =
                isAbsentOr(
                        result.get(CaptureResult.CONTROL_AF_STATE),
                        CameraMetadata.CONTROL_AF_STATE_FOCUSED_LOCKED,
                        CameraMetadata.CONTROL_AF_STATE_NOT_FOCUSED_LOCKED);
        boolean whiteBalanceHeld =
                isAbsentOr(
                        result.get(CaptureResult.CONTROL_AWB_STATE),
                        CameraMetadata.CONTROL_AWB_STATE_LOCKED);
        return new Result(
                get(result, CaptureResult.SENSOR_TIMESTAMP, 0L),
                sensor,
                (focusHeld || !canFocus()) && (whiteBalanceHeld || !canLockWhiteBalance),
                get(result, CaptureResult.CONTROL_AE_STATE, -1)
                        == CameraMetadata.CONTROL_AE_STATE_SEARCHING,
                mainsHertz(result));
    }

    private static int mainsHertz(CaptureResult result) {
        switch (get(result, CaptureResult.STATISTICS_SCENE_FLICKER, -1)) {
            case CameraMetadata.STATISTICS_SCENE_FLICKER_50HZ:
                return 50;
            case CameraMetadata.STATISTICS_SCENE_FLICKER_60HZ:
                return 60;
            default:
                return 0;
        }
    }

    /** A camera promises its burst rate only with these, and slow frames let the scene move. */
    private void writeFastProcessing(CaptureRequest.Builder request) {
        writeIfOffered(
                request,
                CaptureRequest.NOISE_REDUCTION_MODE,
                CameraCharacteristics.NOISE_REDUCTION_AVAILABLE_NOISE_REDUCTION_MODES,
                CameraMetadata.NOISE_REDUCTION_MODE_FAST);
        writeIfOffered(
                request,
                CaptureRequest.EDGE_MODE,
                CameraCharacteristics.EDGE_AVAILABLE_EDGE_MODES,
                CameraMetadata.EDGE_MODE_FAST);
        writeIfOffered(
                request,
                CaptureRequest.COLOR_CORRECTION_ABERRATION_MODE,
                CameraCharacteristics.COLOR_CORRECTION_AVAILABLE_ABERRATION_MODES,
                CameraMetadata.COLOR_CORRECTION_ABERRATION_MODE_FAST);
    }

    private void writeIfOffered(
            CaptureRequest.Builder request,
            CaptureRequest.Key<Integer> key,
            CameraCharacteristics.Key<int[]> offered,
            int mode) {
        if (info.offers(offered, mode)) {
            request.set(key, mode);
        }
    }

    private void writeAutomatic(CaptureRequest.Builder request, Exposure exposure) {
        boolean canLock = info.get(CameraCharacteristics.CONTROL_AE_LOCK_AVAILABLE, false);
        request.set(CaptureRequest.CONTROL_AE_MODE, CameraMetadata.CONTROL_AE_MODE_ON);
        request.set(
                CaptureRequest.CONTROL_AE_LOCK,
                canLock && exposure.mode == Exposure.Mode.COMPENSATED);
        request.set(CaptureRequest.CONTROL_AE_EXPOSURE_COMPENSATION, exposure.steps);
    }

    private void writeManual(CaptureRequest.Builder request, SensorSettings sensor) {
        long longestFrame =
                info.get(CameraCharacteristics.SENSOR_INFO_MAX_FRAME_DURATION, Long.MAX_VALUE);
        request.set(CaptureRequest.CONTROL_AE_MODE, CameraMetadata.CONTROL_AE_MODE_OFF);
        request.set(CaptureRequest.SENSOR_EXPOSURE_TIME, sensor.nanos);
        request.set(CaptureRequest.SENSOR_SENSITIVITY, sensor.iso);
        request.set(
                CaptureRequest.SENSOR_FRAME_DURATION,
                Math.min(Math.max(sensor.nanos, shortestFrameNanos), longestFrame));
        Range<Integer> boosts =
                info.get(CameraCharacteristics.CONTROL_POST_RAW_SENSITIVITY_BOOST_RANGE, null);
        if (boosts != null && sensor.boost > 0) {
            request.set(
                    CaptureRequest.CONTROL_POST_RAW_SENSITIVITY_BOOST, boosts.clamp(sensor.boost));
        }
    }

    /** Exposure selection assumes sRGB; a camera's own curve may vary by frame and by place. */
    private void writeSrgbCurve(CaptureRequest.Builder request) {
        if (!info.offers(
                CameraCharacteristics.TONEMAP_AVAILABLE_TONE_MAP_MODES,
                CameraMetadata.TONEMAP_MODE_CONTRAST_CURVE)) {
            return;
        }
        int allowed = info.get(CameraCharacteristics.TONEMAP_MAX_CURVE_POINTS, CURVE_POINTS);
        float[] curve = srgbCurve(Math.min(allowed, CURVE_POINTS));
        request.set(CaptureRequest.TONEMAP_MODE, CameraMetadata.TONEMAP_MODE_CONTRAST_CURVE);
        request.set(CaptureRequest.TONEMAP_CURVE, new TonemapCurve(curve, curve, curve));
    }

    /** Returns (linear, encoded) pairs, evenly spaced in the encoded value. */
    private static float[] srgbCurve(int points) {
        float[] curve = new float[2 * points];
        for (int i = 0; i < points; i++) {
            double encoded = i / (points - 1.0);
            double linear =
                    encoded <= 0.04045 ? encoded / 12.92 : Math.pow((encoded + 0.055) / 1.055, 2.4);
            curve[2 * i] = (float) linear;
            curve[2 * i + 1] = (float) encoded;
        }
        return curve;
    }

    private static int bestFocusMode(CameraInfo info) {
        int[] preferred = {
            CameraMetadata.CONTROL_AF_MODE_CONTINUOUS_PICTURE, CameraMetadata.CONTROL_AF_MODE_AUTO
        };
        return Arrays.stream(preferred)
                .filter(mode -> info.offers(CameraCharacteristics.CONTROL_AF_AVAILABLE_MODES, mode))
                .findFirst()
                .orElse(CameraMetadata.CONTROL_AF_MODE_OFF);
    }

    private static boolean isAbsentOr(@Nullable Integer state, Integer... wanted) {
        return state == null || Arrays.asList(wanted).contains(state);
    }

    private static <T> T get(CaptureResult result, CaptureResult.Key<T> key, T absent) {
        T value = result.get(key);
        return value != null ? value : absent;
    }
}
