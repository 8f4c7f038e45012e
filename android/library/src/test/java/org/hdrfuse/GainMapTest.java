package org.hdrfuse;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

import java.util.Arrays;
import java.util.List;

public class GainMapTest {
    private static final int WIDTH = 320;
    private static final int HEIGHT = 240;

    @Test
    public void theDefaultMapIsPythons() {
        assertGives("gains.f64", new GainMap(WIDTH, HEIGHT));
    }

    @Test
    public void theMapWithTimesAndHeadroomIsPythons() {
        assertGives("timed_gains.f64", new GainMap(WIDTH, HEIGHT, 1.5).times(0.1, 1, 5));
    }

    private static void assertGives(String name, GainMap map) {
        Frame out = Frame.allocateRgba(WIDTH, HEIGHT);
        Frame plain = Frame.allocateRgba(WIDTH, HEIGHT);
        List<Frame> frames = List.of(corner(0), corner(1), corner(2));
        try (Fuser fuser = new Fuser(WIDTH, HEIGHT, 3, new Settings())) {
            fuser.fuse(frames, null, null, out, map, null);
            fuser.fuse(frames, plain);
        }
        assertEquals(plain.plane(0).buffer(), out.plane(0).buffer());
        double[] expected = Samples.doubles(name);
        assertTrue(Arrays.stream(expected).max().getAsDouble() > 1);
        assertEquals(expected.length, map.width() * map.height());
        double halfLevel = map.headroom() / 255 * 0.51;
        for (int i = 0; i < expected.length; i++) {
            assertEquals(expected[i], map.stops(i % map.width(), i / map.width()), halfLevel);
        }
    }

    private static Frame corner(int index) {
        Plane whole = Samples.rgba(index).plane(0);
        return Frame.rgba(WIDTH, HEIGHT, whole.buffer(), whole.rowStride());
    }
}
