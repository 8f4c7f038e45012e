package org.hdrfuse.camera;

import static android.hardware.camera2.CameraCharacteristics.CONTROL_AE_COMPENSATION_RANGE;
import static android.hardware.camera2.CameraCharacteristics.CONTROL_AE_COMPENSATION_STEP;
import static android.hardware.camera2.CameraCharacteristics.LENS_FACING;
import static android.hardware.camera2.CameraCharacteristics.REQUEST_AVAILABLE_CAPABILITIES;
import static android.hardware.camera2.CameraCharacteristics.SCALER_STREAM_CONFIGURATION_MAP;
import static android.hardware.camera2.CameraCharacteristics.SENSOR_INFO_EXPOSURE_TIME_RANGE;
import static android.hardware.camera2.CameraCharacteristics.SENSOR_INFO_SENSITIVITY_RANGE;
import static android.hardware.camera2.CameraCharacteristics.SENSOR_ORIENTATION;
import static android.hardware.camera2.CameraMetadata.LENS_FACING_BACK;
import static android.hardware.camera2.CameraMetadata.LENS_FACING_FRONT;
import static android.hardware.camera2.CameraMetadata.REQUEST_AVAILABLE_CAPABILITIES_MANUAL_SENSOR;

import android.graphics.ImageFormat;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraManager;
import android.hardware.camera2.params.StreamConfigurationMap;
import android.util.Range;
import android.util.Rational;
import android.util.Size;
import android.view.SurfaceHolder;

import org.hdrfuse.camera.capture.Limits;
import org.hdrfuse.camera.capture.SensorSettings;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The camera that the app uses, and what its characteristics say. */
final class CameraInfo {
    /** The RGBA result and the labels come out of the Java heap, at five bytes a pixel. */
    private static final long MAX_STILL_PIXELS = 17_000_000;

    private static final long VIDEO_PIXELS = 1920 * 1080;
    private static final long MAX_PREVIEW_PIXELS = 1280 * 960;
    private static final double ASPECT_TOLERANCE = 0.02;

    final String id;
    private final CameraCharacteristics characteristics;

    CameraInfo(String id, CameraCharacteristics characteristics) {
        this.id = id;
        this.characteristics = characteristics;
    }

    /** Returns the first usable camera on the back, else the first of any, else null. */
    static CameraInfo choose(CameraManager manager) throws CameraAccessException {
        CameraInfo fallback = null;
        for (String id : manager.getCameraIdList()) {
            CameraInfo info = new CameraInfo(id, manager.getCameraCharacteristics(id));
            if (info.isUsable() && info.faces(LENS_FACING_BACK)) {
                return info;
            }
            if (info.isUsable() && fallback == null) {
                fallback = info;
            }
        }
        return fallback;
    }

    <T> T get(CameraCharacteristics.Key<T> key, T absent) {
        T value = characteristics.get(key);
        return value != null ? value : absent;
    }

    boolean offers(CameraCharacteristics.Key<int[]> key, int wanted) {
        return Arrays.stream(get(key, new int[0])).anyMatch(value -> value == wanted);
    }

    Limits limits() {
        Range<Integer> steps = get(CONTROL_AE_COMPENSATION_RANGE, Range.create(0, 0));
        double stopsPerStep = get(CONTROL_AE_COMPENSATION_STEP, Rational.ZERO).doubleValue();
        Limits limits = Limits.compensation(steps.getLower(), steps.getUpper(), stopsPerStep);
        if (!offers(REQUEST_AVAILABLE_CAPABILITIES, REQUEST_AVAILABLE_CAPABILITIES_MANUAL_SENSOR)) {
            return limits;
        }
        Range<Long> nanos = get(SENSOR_INFO_EXPOSURE_TIME_RANGE, Range.create(0L, 0L));
        Range<Integer> iso = get(SENSOR_INFO_SENSITIVITY_RANGE, Range.create(0, 0));
        return limits.withManual(
                new SensorSettings(nanos.getLower(), iso.getLower(), 0),
                new SensorSettings(nanos.getUpper(), iso.getUpper(), 0));
    }

    /** Returns sizes to try in turn: lesser cameras allow only small stills beside a preview. */
    List<Size> stillSizes() {
        Size[] sizes = streams().getOutputSizes(ImageFormat.YUV_420_888);
        return Stream.of(fullSize(), like(sizes, VIDEO_PIXELS), like(sizes, MAX_PREVIEW_PIXELS))
                .distinct()
                .collect(Collectors.toList());
    }

    Size previewSize() {
        return like(streams().getOutputSizes(SurfaceHolder.class), MAX_PREVIEW_PIXELS);
    }

    /** Returns the clockwise turn that sets a frame upright, given the device's clockwise turn. */
    int uprightDegrees(int deviceDegrees) {
        int quarterTurns = Math.round(deviceDegrees / 90f) * (faces(LENS_FACING_FRONT) ? -1 : 1);
        return Math.floorMod(get(SENSOR_ORIENTATION, 0) + 90 * quarterTurns, 360);
    }

    private boolean isUsable() {
        return streams() != null && streams().isOutputSupportedFor(ImageFormat.YUV_420_888);
    }

    private boolean faces(int facing) {
        return get(LENS_FACING, -1) == facing;
    }

    private StreamConfigurationMap streams() {
        return characteristics.get(SCALER_STREAM_CONFIGURATION_MAP);
    }

    private Size fullSize() {
        return Arrays.stream(streams().getOutputSizes(ImageFormat.YUV_420_888))
                .max(byFit(MAX_STILL_PIXELS))
                .get();
    }

    /**
     * Prefers sizes within a budget, among those the shape of a full still, and then the largest.
     */
    private Size like(Size[] sizes, long maxPixels) {
        double shape = aspect(fullSize());
        return Arrays.stream(sizes)
                .max(
                        Comparator.comparing((Size size) -> pixels(size) <= maxPixels)
                                .thenComparing(
                                        size -> Math.abs(aspect(size) - shape) < ASPECT_TOLERANCE)
                                .thenComparing(byFit(maxPixels)))
                .get();
    }

    /** Ranks the largest size within a budget highest, and the largest beyond it lowest. */
    private static Comparator<Size> byFit(long maxPixels) {
        return Comparator.comparingLong(
                size -> pixels(size) * (pixels(size) <= maxPixels ? 1 : -1));
    }

    private static long pixels(Size size) {
        return (long) size.getWidth() * size.getHeight();
    }

    private static double aspect(Size size) {
        return (double) size.getWidth() / size.getHeight();
    }
}
