package org.hdrfuse;

import java.nio.ByteBuffer;

/** One channel of 8-bit samples in a direct buffer, which is used in place and never copied. */
public final class Plane {
    private final ByteBuffer buffer;
    private final int rowStride;
    private final int pixelStride;

    /**
     * Sample (x, y) is {@code y * rowStride + x * pixelStride} bytes past the buffer's position,
     * and must come before its limit. Moving either of the two later has no effect on the plane.
     */
    public Plane(ByteBuffer buffer, int rowStride, int pixelStride) {
        if (!buffer.isDirect()) {
            throw new IllegalArgumentException("a plane needs a direct buffer, not a heap buffer");
        }
        if (rowStride < 1 || pixelStride < 1) {
            throw new IllegalArgumentException(
                    "strides must be positive, not " + rowStride + " and " + pixelStride);
        }
        // JNI sees a buffer's start and capacity, which a slice sets to the position and limit.
        this.buffer = buffer.slice();
        this.rowStride = rowStride;
        this.pixelStride = pixelStride;
    }

    static Plane allocate(int width, int height, int pixelStride) {
        if (width < 1 || height < 1 || (long) width * height > Integer.MAX_VALUE / pixelStride) {
            throw new IllegalArgumentException("no buffer can hold " + width + "x" + height);
        }
        int rowStride = width * pixelStride;
        return new Plane(ByteBuffer.allocateDirect(rowStride * height), rowStride, pixelStride);
    }

    /** Returns a view of the samples that starts at (0, 0). */
    public ByteBuffer buffer() {
        return buffer.duplicate();
    }

    public int rowStride() {
        return rowStride;
    }

    public int pixelStride() {
        return pixelStride;
    }

    /** Returns the sample at (x, y), in 0..255. */
    public int get(int x, int y) {
        long offset = (long) y * rowStride + (long) x * pixelStride;
        return Byte.toUnsignedInt(buffer.get(Math.toIntExact(offset)));
    }

    /** Returns the plane that starts at this one's (x, y). */
    Plane from(int x, int y) {
        return skip(y * rowStride + x * pixelStride);
    }

    Plane skip(int bytes) {
        ByteBuffer rest = buffer();
        rest.position(Math.min(bytes, rest.limit()));
        return new Plane(rest, rowStride, pixelStride);
    }

    void requireWritable() {
        if (buffer.isReadOnly()) {
            throw new IllegalArgumentException("out has a read-only buffer");
        }
    }
}
