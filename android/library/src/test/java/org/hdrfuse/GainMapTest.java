package org.hdrfuse;

import static org.hdrfuse.Samples.HEIGHT;
import static org.hdrfuse.Samples.WIDTH;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

public class GainMapTest {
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
        try (Fuser fuser = Samples.newFuser(new Settings())) {
            fuser.fuse(
                    List.of(Samples.rgba(0), Samples.rgba(1), Samples.rgba(2)),
                    null,
                    null,
                    out,
                    map,
                    null);
        }
        assertEquals(ByteBuffer.wrap(Samples.file("default.rgba")), out.plane(0).buffer());
        double[] expected = Samples.doubles(name);
        assertTrue(Arrays.stream(expected).max().getAsDouble() > 1);
        assertEquals(expected.length, map.width() * map.height());
        double halfLevel = map.headroom() / 255 * 0.51;
        for (int i = 0; i < expected.length; i++) {
            assertEquals(expected[i], map.stops(i % map.width(), i / map.width()), halfLevel);
        }
    }
}
