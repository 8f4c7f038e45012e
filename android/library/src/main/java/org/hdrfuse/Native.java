package org.hdrfuse;

import org.jspecify.annotations.Nullable;

import java.util.List;
import java.util.Objects;

/**
 * The functions of the C core. The C side finds fields and constructors by name; consumer-rules.pro
 * lists them.
 */
final class Native {
    static {
        System.loadLibrary("hdrfuse_jni");
    }

    private Native() {}

    /** Returns a frame after making sure that native code may touch its pixels. */
    static Frame open(Frame frame, String name) {
        Objects.requireNonNull(frame, name).requireOpen();
        return frame;
    }

    static Frame[] open(List<Frame> frames) {
        Frame[] array = frames.toArray(new Frame[0]);
        for (int i = 0; i < array.length; i++) {
            open(array[i], "frame " + i);
        }
        return array;
    }

    static native void checkFrame(Frame frame);

    static native Selection selectExposures(
            Frame image,
            double exposureTime,
            double @Nullable [] response,
            double shortest,
            double longest);

    static native void labelPixels(Frame image, int normalFrom, int brightFrom, Plane labels);

    static native int referenceFrame(Frame[] frames);

    /** Fills the three arrays and returns the reference. */
    static native int align(
            Frame[] frames,
            int reference,
            int threads,
            @Nullable Progress progress,
            double[] transforms,
            int[] matches,
            int[] commonArea);

    static native long createPlan(int width, int height, int count, Settings settings);

    static native void destroyPlan(long plan);

    static native void fuse(
            long plan,
            Frame[] frames,
            @Nullable Plane labels,
            @Nullable Alignment alignment,
            double balance,
            Frame out,
            @Nullable GainMap gainMap,
            @Nullable Progress progress);

    static native int version();

    static native String cpuLevel();
}
