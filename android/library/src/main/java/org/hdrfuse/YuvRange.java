package org.hdrfuse;

/** The levels that YUV samples span. The order is that of {@code hdrfuse_range}. */
public enum YuvRange {
    /** 0..255, as cameras usually deliver. */
    FULL,
    /** Luma in 16..235 and chroma in 16..240, as video usually has. */
    LIMITED
}
