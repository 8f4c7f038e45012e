package org.hdrfuse;

import static org.hdrfuse.Samples.HEIGHT;
import static org.hdrfuse.Samples.WIDTH;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.After;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** A mistake gives an exception that names it, and native code never sees the bad memory. */
public class MisuseTest {
    private final List<Frame> frames = Samples.still();
    private final Frame out = Samples.newYuv();
    private final Fuser fuser = Samples.newFuser(new Settings());

    @After
    public void close() {
        fuser.close();
    }

    @Test
    public void heapBuffer() {
        assertRejects("direct buffer", () -> new Plane(ByteBuffer.allocate(64), 8, 1));
    }

    @Test
    public void planeThatIsOneByteShort() {
        String[] names = {"Y plane", "Cb plane", "Cr plane"};
        for (Layout layout : Layout.values()) {
            Frame whole = layout.allocate(WIDTH, HEIGHT, YuvRange.FULL);
            for (int i = 0; i < names.length; i++) {
                Plane[] planes = {whole.plane(0), whole.plane(1), whole.plane(2)};
                ByteBuffer cut = planes[i].buffer();
                cut.limit(cut.limit() - 1);
                planes[i] = new Plane(cut, planes[i].rowStride(), planes[i].pixelStride());
                assertRejects(names[i], () -> yuv(WIDTH, HEIGHT, planes));
            }
        }
    }

    @Test
    public void rgbaThatIsShort() {
        assertRejects("alpha plane", () -> Frame.rgba(4, 4, ByteBuffer.allocateDirect(63), 16));
        assertRejects("red plane", () -> Frame.rgba(1, 1, ByteBuffer.allocateDirect(0), 4));
        assertRejects("row stride", () -> Frame.rgba(4, 4, ByteBuffer.allocateDirect(64), 4));
    }

    @Test
    public void spanThatOverflows32Bits() {
        Plane plane = new Plane(ByteBuffer.allocateDirect(64), 1 << 30, 1);
        assertRejects("4294967300 bytes", () -> yuv(4, 5, plane, plane, plane));
        assertRejects("65536x65536", () -> Frame.allocateRgba(65536, 65536));
    }

    @Test
    public void sizeOrStrideThatIsNotPositive() {
        Plane plane = out.plane(0);
        assertRejects("0x4", () -> yuv(0, 4, plane, plane, plane));
        assertRejects("4x-1", () -> Frame.allocateYuv420(4, -1, YuvRange.FULL));
        assertRejects("strides", () -> new Plane(plane.buffer(), -WIDTH, 1));
        assertRejects("strides", () -> new Plane(plane.buffer(), WIDTH, 0));
    }

    @Test
    public void nulls() {
        List<Frame> gap = Arrays.asList(frames.get(0), null, frames.get(2));
        assertFails(NullPointerException.class, "frame 1", () -> fuser.fuse(gap, out));
        assertFails(NullPointerException.class, "out", () -> fuser.fuse(frames, null));
        assertFails(NullPointerException.class, "image", () -> Hdrfuse.selectExposures(null, 1));
        assertFails(NullPointerException.class, "clusters", () -> Hdrfuse.labelPixels(out, null));
        assertFails(NullPointerException.class, "settings", () -> Samples.newFuser(null));
        assertRejects("Cb plane", () -> yuv(4, 4, out.plane(0), null, out.plane(2)));
    }

    @Test
    public void wrongNumberOfFrames() {
        assertRejects("3 frames, not 2", () -> fuser.fuse(frames.subList(0, 2), out));
        assertRejects("not 0", () -> Hdrfuse.align(List.of()));
        assertRejects("not 65", () -> Hdrfuse.referenceFrame(Collections.nCopies(65, out)));
    }

    @Test
    public void wrongSizes() {
        Frame small = Frame.allocateYuv420(16, 16, YuvRange.FULL);
        assertRejects("out", () -> fuser.fuse(frames, small));
        assertRejects("out", () -> fuser.fuse(frames, small.plane(0), null, small));
        assertRejects("labels", () -> fuser.fuse(frames, small.plane(0), null, out));
        assertRejects(
                "frame 2", () -> fuser.fuse(List.of(frames.get(0), frames.get(1), small), out));
    }

    @Test
    public void alignmentOfAnotherBracket() {
        Alignment ofTwo = Hdrfuse.align(frames.subList(0, 2));
        assertRejects("2 frames", () -> fuser.fuse(frames, null, ofTwo, out));
        assertThrows(IndexOutOfBoundsException.class, () -> ofTwo.transform(2));
    }

    @Test
    public void outThatCannotBeWritten() {
        Plane readOnly = new Plane(out.plane(0).buffer().asReadOnlyBuffer(), WIDTH, 1);
        Frame fixed = yuv(WIDTH, HEIGHT, readOnly, out.plane(1), out.plane(2));
        assertRejects("read-only", () -> fuser.fuse(frames, fixed));
        assertRejects("overlap", () -> fuser.fuse(frames, frames.get(1)));
    }

    @Test
    public void valuesOutOfRange() {
        assertRejects("lam", () -> Samples.newFuser(new Settings().lam(Double.NaN)));
        assertRejects("threads", () -> Samples.newFuser(new Settings().threads(-1)));
        assertRejects("exposure", () -> Hdrfuse.selectExposures(out, 0));
        assertRejects("256", () -> Hdrfuse.selectExposures(out, 1, new double[255], 0, 1));
        assertRejects("reference", () -> Hdrfuse.align(frames, 3, 0));
    }

    @Test
    public void balanceOutOfRangeOrForThePaperMethod() {
        Settings detail = new Settings().method(Settings.Method.DETAIL);
        assertRejects("not 1.5", () -> Samples.newFuser(detail.balance(1.5)));
        assertRejects("not NaN", () -> Samples.newFuser(detail.balance(Double.NaN)));
        assertRejects("Method.DETAIL", () -> Samples.newFuser(new Settings().balance(1)));
        new Fuser(WIDTH, HEIGHT, 2, new Settings().balance(1)).close();
    }

    @Test
    public void gainMapThatDoesNotFit() {
        assertRejects("gain map", () -> fuseWith(new GainMap(WIDTH / 2, HEIGHT)));
        assertRejects("headroom", () -> fuseWith(new GainMap(WIDTH, HEIGHT, -1)));
        assertRejects("3 values, not 2", () -> fuseWith(new GainMap(WIDTH, HEIGHT).times(1, 2)));
        assertRejects("times", () -> fuseWith(new GainMap(WIDTH, HEIGHT).times(0, 1, 2)));
    }

    private void fuseWith(GainMap map) {
        fuser.fuse(frames, null, null, out, map, null);
    }

    private static Frame yuv(int width, int height, Plane... planes) {
        return Frame.yuv420(width, height, planes[0], planes[1], planes[2], YuvRange.FULL);
    }

    private static void assertRejects(String words, ThrowingRunnable call) {
        assertFails(IllegalArgumentException.class, words, call);
    }

    private static void assertFails(
            Class<? extends Exception> type, String words, ThrowingRunnable call) {
        String message = assertThrows(type, call).getMessage();
        assertTrue(message, message.contains(words));
    }
}
