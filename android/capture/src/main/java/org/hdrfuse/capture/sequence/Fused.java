package org.hdrfuse.capture.sequence;

import org.hdrfuse.Area;
import org.hdrfuse.Frame;
import org.hdrfuse.GainMap;
import org.jspecify.annotations.Nullable;

/** Fused RGBA pixels, as the sensor lies, and the part of them that all three frames cover. */
public final class Fused {
    public final Frame pixels;
    public final @Nullable GainMap gainMap;
    public final Area area;

    Fused(Frame pixels, @Nullable GainMap gainMap, Area area) {
        this.pixels = pixels;
        this.gainMap = gainMap;
        this.area = area;
    }
}
