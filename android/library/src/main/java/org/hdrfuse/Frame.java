package org.hdrfuse;

import java.nio.ByteBuffer;

/**
 * A view of the caller's pixels, as YUV 4:2:0 or RGBA. Making one throws {@link
 * IllegalArgumentException} if a buffer is too short for the size and strides.
 */
public final class Frame {
    private static final int RGBA_BYTES = 4;
    private static final Runnable ALWAYS_OPEN = () -> {};

    private final int width;
    private final int height;
    private final boolean yuv;
    private final int range;
    private final Plane[] planes;
    private final Runnable openCheck;

    private Frame(
            int width, int height, boolean yuv, int range, Plane[] planes, Runnable openCheck) {
        this.width = width;
        this.height = height;
        this.yuv = yuv;
        this.range = range;
        this.planes = planes;
        this.openCheck = openCheck;
        Native.checkFrame(this);
    }

    /** Views BT.601 planes. Chroma has {@code (size + 1) / 2} samples along each axis. */
    public static Frame yuv420(int width, int height, Plane y, Plane cb, Plane cr, YuvRange range) {
        return new Frame(
                width, height, true, range.ordinal(), new Plane[] {y, cb, cr}, ALWAYS_OPEN);
    }

    /** Views interleaved R, G, B and straight alpha, from the buffer's position on. */
    public static Frame rgba(int width, int height, ByteBuffer pixels, int rowStride) {
        Plane red = new Plane(pixels, rowStride, RGBA_BYTES);
        Plane[] planes = {red, red.skip(1), red.skip(2), red.skip(3)};
        return new Frame(width, height, false, YuvRange.FULL.ordinal(), planes, ALWAYS_OPEN);
    }

    /** Makes three new planes without padding. */
    public static Frame allocateYuv420(int width, int height, YuvRange range) {
        Plane y = Plane.allocate(width, height, 1);
        Plane cb = Plane.allocate((width + 1) / 2, (height + 1) / 2, 1);
        Plane cr = Plane.allocate((width + 1) / 2, (height + 1) / 2, 1);
        return yuv420(width, height, y, cb, cr, range);
    }

    /** Makes new pixels without padding; the buffer of plane 0 holds all four channels. */
    public static Frame allocateRgba(int width, int height) {
        Plane pixels = Plane.allocate(width, height, RGBA_BYTES);
        return rgba(width, height, pixels.buffer(), pixels.rowStride());
    }

    public int width() {
        return width;
    }

    public int height() {
        return height;
    }

    /** Returns Y, Cb or Cr for 0..2; or R, G, B or alpha for 0..3. */
    public Plane plane(int index) {
        requireOpen();
        return planes[index];
    }

    boolean isYuv() {
        return yuv;
    }

    /** Returns the same view of pixels that can be freed, after which {@code check} throws. */
    Frame withOpenCheck(Runnable check) {
        return new Frame(width, height, yuv, range, planes, check);
    }

    void requireOpen() {
        openCheck.run();
    }

    void requireWritable() {
        for (Plane plane : planes) {
            plane.requireWritable();
        }
    }
}
