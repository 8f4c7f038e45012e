package org.hdrfuse.capture.sequence;

import org.hdrfuse.Area;
import org.hdrfuse.Frame;

/** Fused RGBA pixels, as the sensor lies, and the part of them that all three frames cover. */
public final class Fused {
    public final Frame pixels;
    public final Area area;

    Fused(Frame pixels, Area area) {
        this.pixels = pixels;
        this.area = area;
    }
}
