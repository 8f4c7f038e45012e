package org.hdrfuse;

import org.jspecify.annotations.Nullable;

import java.util.List;
import java.util.Objects;

/**
 * What comes before a {@link Fuser}: exposure selection, labels and alignment. Any thread may call
 * these. A wrong argument throws {@link IllegalArgumentException}, and a failed native allocation
 * {@link OutOfMemoryError}.
 */
public final class Hdrfuse {
    /** Stands for a value that the library works out: lam, or the reference frame. */
    public static final int AUTO = -1;

    private Hdrfuse() {}

    /** Selects exposures for a camera with the sRGB response and no limits. */
    public static Selection selectExposures(Frame image, double exposureTime) {
        return selectExposures(image, exposureTime, null, 0, Double.POSITIVE_INFINITY);
    }

    /**
     * Chooses the three times that bring each cluster of a metering frame to mid-grey.
     *
     * @param exposureTime of {@code image}, in seconds like the camera's two limits
     * @param response for each of the 256 levels, the natural logarithm of the exposure that gives
     *     it; or null for sRGB
     */
    public static Selection selectExposures(
            Frame image,
            double exposureTime,
            double @Nullable [] response,
            double shortest,
            double longest) {
        return Native.selectExposures(
                Native.open(image, "image"), exposureTime, response, shortest, longest);
    }

    /** Returns a new plane that holds the ordinal of each pixel's {@link Clusters.Label}. */
    public static Plane labelPixels(Frame image, Clusters clusters) {
        Objects.requireNonNull(clusters, "clusters");
        Plane labels = Plane.allocate(Native.open(image, "image").width(), image.height(), 1);
        Native.labelPixels(image, clusters.normalFrom(), clusters.brightFrom(), labels);
        return labels;
    }

    /** Returns the index of the frame that alignment and deghosting follow by default. */
    public static int referenceFrame(List<Frame> frames) {
        return Native.referenceFrame(Native.open(frames));
    }

    /** Aligns the frames to the default reference. */
    public static Alignment align(List<Frame> frames) {
        return align(frames, AUTO, 0);
    }

    /** Takes {@code reference} and {@code threads} as {@link Settings} does. */
    public static Alignment align(List<Frame> frames, int reference, int threads) {
        return align(frames, reference, threads, null);
    }

    /**
     * Aligns the frames for as long as {@code progress} allows.
     *
     * @throws java.util.concurrent.CancellationException if it cancels the call
     */
    public static Alignment align(
            List<Frame> frames, int reference, int threads, @Nullable Progress progress) {
        return new Alignment(Native.open(frames), reference, threads, progress);
    }

    /** Returns the version of the native library that is running, such as "1.1.0". */
    public static String version() {
        int number = Native.version();
        return number / 10000 + "." + number / 100 % 100 + "." + number % 100;
    }

    /** Names the kernels in use: "portable", "avx2", "avx512" or "neon". */
    public static String cpuLevel() {
        return Native.cpuLevel();
    }
}
