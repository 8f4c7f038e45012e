package org.hdrfuse;

import java.nio.ByteBuffer;

/** The ways in which cameras lay out YUV_420_888. Every buffer ends with its last sample. */
enum Layout {
    I420(0, 1, 0),
    PADDED_I420(29, 1, 0),
    NV12(1, 2, 1),
    PADDED_NV21(61, 2, -1),
    /** Gaps between the chroma samples, in buffers of their own. */
    SPARSE(5, 3, 0);

    /** Fills whatever is not a sample. */
    private static final byte FILLER = (byte) 0xA5;

    /** Buffers start this far in, at an odd address. */
    private static final int POSITION = 3;

    private final int padding;
    private final int chromaStride;

    /** Where Cr starts, from Cb, if the two are interleaved; else 0. */
    private final int crOffset;

    Layout(int padding, int chromaStride, int crOffset) {
        this.padding = padding;
        this.chromaStride = chromaStride;
        this.crOffset = crOffset;
    }

    Frame allocate(int width, int height, YuvRange range) {
        Plane y = allocate(width, height, 1, 1)[0];
        int chromaWidth = (width + 1) / 2;
        int chromaHeight = (height + 1) / 2;
        Plane[] first = allocate(chromaWidth, chromaHeight, chromaStride, crOffset == 0 ? 1 : 2);
        Plane second =
                crOffset == 0 ? allocate(chromaWidth, chromaHeight, chromaStride, 1)[0] : first[1];
        return crOffset < 0
                ? Frame.yuv420(width, height, y, second, first[0], range)
                : Frame.yuv420(width, height, y, first[0], second, range);
    }

    /** Makes planes that start a byte apart in one block of memory. */
    private Plane[] allocate(int width, int height, int pixelStride, int count) {
        int rowStride = width * pixelStride + padding;
        int span = (height - 1) * rowStride + (width - 1) * pixelStride + 1;
        ByteBuffer block = ByteBuffer.allocateDirect(POSITION + span + count - 1);
        while (block.hasRemaining()) {
            block.put(FILLER);
        }
        Plane[] planes = new Plane[count];
        for (int i = 0; i < count; i++) {
            block.limit(POSITION + i + span).position(POSITION + i);
            planes[i] = new Plane(block, rowStride, pixelStride);
        }
        return planes;
    }
}
