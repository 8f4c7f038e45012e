package org.hdrfuse;

import static org.hdrfuse.Samples.HEIGHT;
import static org.hdrfuse.Samples.WIDTH;
import static org.junit.Assert.assertEquals;

import org.junit.Test;

import java.nio.ByteBuffer;
import java.util.List;

public class RgbaTest {
    @Test
    public void rgbaFramesGivePythonsBytes() {
        Frame out = Frame.allocateRgba(WIDTH, HEIGHT);
        fuse(List.of(Samples.rgba(0), Samples.rgba(1), Samples.rgba(2)), out);
        assertEquals(ByteBuffer.wrap(Samples.file("default.rgba")), out.plane(0).buffer());
    }

    /** Halving the chroma changes pixels at edges, so it is the mean difference that is small. */
    @Test
    public void yuvFramesGiveTheSameOpaquePictureInPaddedRows() {
        int rowStride = 4 * WIDTH + 20;
        ByteBuffer pixels = ByteBuffer.allocateDirect((HEIGHT - 1) * rowStride + 4 * WIDTH);
        Frame out = Frame.rgba(WIDTH, HEIGHT, pixels, rowStride);
        fuse(Samples.bracket("still", Layout.PADDED_NV21, YuvRange.FULL), out);

        ByteBuffer expected = ByteBuffer.wrap(Samples.file("default.rgba"));
        double[] error = new double[4];
        for (int i = 0; expected.hasRemaining(); i++) {
            int actual = out.plane(i % 4).get(i / 4 % WIDTH, i / 4 / WIDTH);
            error[i % 4] += Math.abs(actual - Byte.toUnsignedInt(expected.get()));
        }
        for (int channel = 0; channel < 3; channel++) {
            assertEquals("channel " + channel, 0, error[channel] / (WIDTH * HEIGHT), 2);
        }
        assertEquals("alpha", 0, error[3], 0);
    }

    private static void fuse(List<Frame> frames, Frame out) {
        try (Fuser fuser = Samples.newFuser(new Settings())) {
            fuser.fuse(frames, out);
        }
    }
}
