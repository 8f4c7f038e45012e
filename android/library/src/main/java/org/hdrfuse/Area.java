package org.hdrfuse;

/** A rectangle of whole pixels. */
public final class Area {
    public final int left;
    public final int top;
    public final int width;
    public final int height;

    public Area(int left, int top, int width, int height) {
        this.left = left;
        this.top = top;
        this.width = width;
        this.height = height;
    }

    @Override
    public String toString() {
        return width + "x" + height + " at (" + left + ", " + top + ")";
    }
}
