package org.hdrfuse;

import org.jspecify.annotations.Nullable;

/**
 * How much brighter an HDR display should show each place of a fused picture: its linear light
 * times 2 to the power of {@link #stops}. A {@link Fuser} fills it.
 */
public final class GainMap {
    /** A sample covers this many of the picture's pixels along each axis. */
    public static final int SCALE = 4;

    private final int width;
    private final int height;
    private final Plane plane;
    private final double headroom;
    private double @Nullable [] times;

    /** Makes a map for a picture of this size, with a headroom of 3 stops. */
    public GainMap(int pictureWidth, int pictureHeight) {
        this(pictureWidth, pictureHeight, 3);
    }

    /** Takes also the greatest gain, in 0..16 stops. */
    public GainMap(int pictureWidth, int pictureHeight, double headroom) {
        width = samplesFor(pictureWidth);
        height = samplesFor(pictureHeight);
        plane = Plane.allocate(width, height, 1);
        this.headroom = headroom;
    }

    /** Gives each frame's exposure time. With null, the default, the pictures tell their ratios. */
    public GainMap times(double @Nullable ... seconds) {
        times = seconds == null ? null : seconds.clone();
        return this;
    }

    public int width() {
        return width;
    }

    public int height() {
        return height;
    }

    public double headroom() {
        return headroom;
    }

    /** Returns the samples, which run from 0 for no gain to 255 for the whole headroom. */
    public Plane plane() {
        return plane;
    }

    /** Returns the gain at the map's own (x, y). */
    public double stops(int x, int y) {
        return plane.get(x, y) * headroom / 255;
    }

    static int samplesFor(int pixels) {
        return (pixels + SCALE - 1) / SCALE;
    }
}
