package org.hdrfuse;

import org.jspecify.annotations.Nullable;

import java.util.Arrays;

/** Where each frame of a bracket lies against the reference frame. */
public final class Alignment {
    /** What was found for a frame. The order is that of {@code hdrfuse_match}. */
    public enum Match {
        /** The reference, or in line with it: not resampled. */
        STILL,
        /** Resampled through its transform. */
        MOVED,
        /** Blank, ambiguous or another scene: left where it is. */
        UNMATCHED
    }

    private static final int MATRIX_SIZE = 9;

    private final int width;
    private final int height;
    private final int reference;
    private final double[] transforms;
    private final int[] matches;
    private final int[] commonArea = new int[4];

    Alignment(Frame[] frames, int reference, int threads, @Nullable Progress progress) {
        transforms = new double[frames.length * MATRIX_SIZE];
        matches = new int[frames.length];
        this.reference =
                Native.align(frames, reference, threads, progress, transforms, matches, commonArea);
        width = frames[0].width();
        height = frames[0].height();
    }

    public int reference() {
        return reference;
    }

    /** Returns the row-major 3x3 matrix from the reference's (x, y, 1) to the frame. */
    public double[] transform(int frame) {
        if (frame < 0 || frame >= matches.length) {
            throw new IndexOutOfBoundsException("no frame " + frame + " among " + matches.length);
        }
        return Arrays.copyOfRange(transforms, frame * MATRIX_SIZE, (frame + 1) * MATRIX_SIZE);
    }

    public Match match(int frame) {
        return Match.values()[matches[frame]];
    }

    /** Returns a rectangle of the reference that every frame covers. */
    public Area commonArea() {
        return new Area(commonArea[0], commonArea[1], commonArea[2], commonArea[3]);
    }

    void requireMadeFor(Frame[] frames) {
        if (frames.length != matches.length
                || frames[0].width() != width
                || frames[0].height() != height) {
            throw new IllegalArgumentException(
                    "the alignment is for "
                            + matches.length
                            + " frames of "
                            + width
                            + "x"
                            + height);
        }
    }
}
