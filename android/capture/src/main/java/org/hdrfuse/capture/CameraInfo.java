package org.hdrfuse.capture;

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

import org.hdrfuse.capture.sequence.Limits;
import org.hdrfuse.capture.sequence.SensorSettings;
import org.jspecify.annotations.Nullable;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A camera, and what its characteristics say. */
final class CameraInfo {
    /** The RGBA result comes out of the Java heap, at four bytes a pixel. */
    private static final long MAX_STILL_PIXELS = 17_000_000;

    private static final List<Size> VIDEO_SIZES =
            Arrays.asList(new Size(3840, 2160), new Size(1920, 1080));
    private static final long VIDEO_FRAME_NANOS = 33_333_333;
    private static final long MAX_PREVIEW_PIXELS = 1280 * 960;
    private static final double ASPECT_TOLERANCE = 0.02;

    final String id;
    private final CameraCharacteristics characteristics;

    CameraInfo(String id, CameraCharacteristics characteristics) {
        this.id = id;
        this.characteristics = characteristics;
    }

    /**
     * Returns the first usable camera on the back, else the first of any, else null. If an id is
     * wanted, no other camera counts.
     */
    static @Nullable CameraInfo choose(CameraManager manager, @Nullable String wanted)
            throws CameraAccessException {
        CameraInfo fallback = null;
        for (String id : manager.getCameraIdList()) {
            if (wanted != null && !wanted.equals(id)) {
                continue;
            }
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

    <T extends @Nullable Object> T get(CameraCharacteristics.Key<T> key, T absent) {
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

    /**
     * Returns sizes to try in turn, from the largest down to the preview's. Beside a preview, a
     * LIMITED camera promises only the size that it records video at, and a LEGACY one only the
     * preview's.
     */
    List<Size> stillSizes() {
        Size full = fullSize();
        long least = pixels(previewLike(yuvSizes()));
        return yuvSizes()
                .filter(size -> pixels(size) <= pixels(full) && pixels(size) >= least)
                .filter(
                        size ->
                                isShapedLike(size, full)
                                        || VIDEO_SIZES.contains(size)
                                        || pixels(size) == least)
                .sorted(Comparator.comparingLong(CameraInfo::pixels).reversed())
                .collect(Collectors.toList());
    }

    Size previewSize() {
        return previewLike(Arrays.stream(streams().getOutputSizes(SurfaceHolder.class)));
    }

    /** Returns the least time between two stills, or a video frame's if the camera does not say. */
    long shortestFrameNanos(Size still) {
        long nanos = streams().getOutputMinFrameDuration(ImageFormat.YUV_420_888, still);
        return nanos > 0 ? nanos : VIDEO_FRAME_NANOS;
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

    /** Sizes that come at under 20 frames a second, often the full one, are listed apart. */
    private Stream<Size> yuvSizes() {
        return Stream.of(
                        streams().getOutputSizes(ImageFormat.YUV_420_888),
                        streams().getHighResolutionOutputSizes(ImageFormat.YUV_420_888))
                .filter(Objects::nonNull)
                .flatMap(Arrays::stream);
    }

    private Size fullSize() {
        return yuvSizes().max(byFit(MAX_STILL_PIXELS)).get();
    }

    /**
     * Prefers sizes small enough for a preview, then the shape of a full still, then the largest.
     */
    private Size previewLike(Stream<Size> sizes) {
        Size full = fullSize();
        return sizes.max(
                        Comparator.comparing((Size size) -> pixels(size) <= MAX_PREVIEW_PIXELS)
                                .thenComparing(size -> isShapedLike(size, full))
                                .thenComparing(byFit(MAX_PREVIEW_PIXELS)))
                .get();
    }

    private static boolean isShapedLike(Size size, Size other) {
        return Math.abs(aspect(size) - aspect(other)) < ASPECT_TOLERANCE;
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
