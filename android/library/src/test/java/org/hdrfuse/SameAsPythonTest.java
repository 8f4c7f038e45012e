package org.hdrfuse;

import static org.hdrfuse.Samples.HEIGHT;
import static org.hdrfuse.Samples.WIDTH;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import org.hdrfuse.Settings.Method;
import org.hdrfuse.Settings.Wrap;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Every option gives the Python package's bytes, in each layout of the planes. */
@RunWith(Parameterized.class)
public class SameAsPythonTest {
    @Parameterized.Parameter public Layout layout;

    @Parameterized.Parameters(name = "{0}")
    public static Layout[] layouts() {
        return Layout.values();
    }

    @Test
    public void defaults() {
        assertStillGives("default", new Settings());
    }

    @Test
    public void oneThread() {
        assertStillGives("default", new Settings().threads(1));
    }

    @Test
    public void detailMethod() {
        assertStillGives("detail", new Settings().method(Method.DETAIL));
    }

    @Test
    public void balance() {
        assertStillGives("balanced", new Settings().method(Method.DETAIL).balance(0.7));
    }

    @Test
    public void exactSolve() {
        assertStillGives("exact", new Settings().exact(true).lam(30).wrap(Wrap.HORIZONTAL));
    }

    @Test
    public void guidedFilterOptions() {
        Settings settings = new Settings().method(Method.PAPER).wrap(Wrap.BOTH);
        assertStillGives("filter", settings.radius(2).eps(0.01).downsample(4));
    }

    @Test
    public void controlsForTaste() {
        assertStillGives("taste", new Settings().brightness(0.3).contrast(-0.2).saturation(0.5));
    }

    @Test
    public void deghosting() {
        Settings settings = new Settings().deghost(true).reference(2);
        assertGives(warped("deghosted"), settings, read("shaken"), null, null);
    }

    @Test
    public void alignment() {
        List<Frame> frames = read("shaken");
        Alignment alignment = Hdrfuse.align(frames);
        double[] transforms =
                IntStream.range(0, 3)
                        .mapToObj(alignment::transform)
                        .flatMapToDouble(Arrays::stream)
                        .toArray();
        assertArrayEquals(Samples.doubles("transforms.f64"), transforms, 0);
        assertGives(warped("aligned"), new Settings(), frames, null, alignment);
    }

    @Test
    public void labelsOfAMeteringFrame() {
        Frame metering = Samples.rgba(2);
        Selection selection = Hdrfuse.selectExposures(metering, 1.0 / 60);
        double[] times = {selection.under(), selection.normal(), selection.over()};
        assertArrayEquals(Samples.doubles("times.f64"), times, 1e-12);
        Plane labels = Hdrfuse.labelPixels(metering, selection.clusters());
        assertGives("labelled", new Settings(), read("still"), labels, null);
    }

    @Test
    public void limitedRange() {
        Frame out = layout.allocate(WIDTH, HEIGHT, YuvRange.LIMITED);
        try (Fuser fuser = Samples.newFuser(new Settings())) {
            fuser.fuse(Samples.bracket("still", layout, YuvRange.LIMITED), out);
        }
        assertArrayEquals(Samples.file("limited.yuv"), Samples.pack(out));
    }

    /** The core warps sparse chroma by its general path, which may round another way. */
    private String warped(String name) {
        return layout == Layout.SPARSE ? name + "_sparse" : name;
    }

    private List<Frame> read(String name) {
        return Samples.bracket(name, layout, YuvRange.FULL);
    }

    private void assertStillGives(String name, Settings settings) {
        assertGives(name, settings, read("still"), null, null);
    }

    private void assertGives(
            String name, Settings settings, List<Frame> frames, Plane labels, Alignment alignment) {
        Frame out = layout.allocate(WIDTH, HEIGHT, YuvRange.FULL);
        try (Fuser fuser = Samples.newFuser(settings)) {
            fuser.fuse(frames, labels, alignment, out);
        }
        byte[] expected = Samples.file(name + ".yuv");
        assertArrayEquals(expected, Samples.pack(out));

        Frame untouched = Samples.fill(layout.allocate(WIDTH, HEIGHT, YuvRange.FULL), expected);
        for (int i = 0; i < 3; i++) {
            ByteBuffer withPadding = out.plane(i).buffer();
            assertEquals("padding of plane " + i, untouched.plane(i).buffer(), withPadding);
        }
    }
}
