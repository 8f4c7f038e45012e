package org.hdrfuse;

import static org.hdrfuse.Samples.HEIGHT;
import static org.hdrfuse.Samples.WIDTH;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.hdrfuse.Alignment.Match;
import org.hdrfuse.Clusters.Label;
import org.junit.Test;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

public class HdrfuseTest {
    private static final double[] LINEAR =
            IntStream.range(0, 256).mapToDouble(level -> Math.log(Math.max(level, 0.5))).toArray();

    @Test
    public void eachClusterIsBroughtToMidGrey() {
        Selection selection = Hdrfuse.selectExposures(stripes(64, 128, 160, 160), 1, LINEAR, 0, 99);
        double[] times = {selection.under(), selection.normal(), selection.over()};
        assertArrayEquals(new double[] {0.8, 1, 2}, times, 0.01);
        assertArrayEquals(new int[3], selection.clamped());
        assertEquals(64, selection.clusters().mean(Label.DARK), 0);
        assertEquals(0.5, selection.clusters().share(Label.BRIGHT), 0);
    }

    @Test
    public void limitsHoldAndAreReported() {
        Selection selection = Hdrfuse.selectExposures(stripes(8, 128, 250), 1, null, 0.5, 2);
        assertEquals(0.5, selection.under(), 0);
        assertEquals(2, selection.over(), 0);
        assertArrayEquals(new int[] {-1, 0, 1}, selection.clamped());
        assertTrue(selection.needsBracket());
    }

    @Test
    public void aFlatSceneNeedsNoBracket() {
        assertFalse(Hdrfuse.selectExposures(stripes(120, 128, 136), 1).needsBracket());
    }

    @Test
    public void pixelsAreLabelledByCluster() {
        Frame frame = stripes(200, 20, 110);
        Plane labels = Hdrfuse.labelPixels(frame, Hdrfuse.selectExposures(frame, 1).clusters());
        Object[] found =
                IntStream.range(0, 3).mapToObj(y -> Label.values()[labels.get(7, y)]).toArray();
        assertArrayEquals(new Label[] {Label.BRIGHT, Label.DARK, Label.NORMAL}, found);
    }

    @Test
    public void theReferenceIsTheMiddleExposure() {
        List<Frame> still = Samples.still();
        assertEquals(2, Hdrfuse.referenceFrame(List.of(still.get(2), still.get(0), still.get(1))));
    }

    @Test
    public void alignmentFindsTheShake() {
        Alignment alignment = Hdrfuse.align(Samples.bracket("shaken", Layout.NV12, YuvRange.FULL));
        assertEquals(1, alignment.reference());
        assertEquals(Match.MOVED, alignment.match(0));
        assertEquals(Match.STILL, alignment.match(1));
        assertEquals(3, alignment.transform(0)[2], 0.5);
        assertEquals(-2, alignment.transform(0)[5], 0.5);
        Area area = alignment.commonArea();
        double[] found = {area.left, area.top, area.width, area.height};
        assertArrayEquals(new double[] {4, 2, WIDTH - 7, HEIGHT - 3}, found, 2);
    }

    @Test
    public void alignmentFollowsAGivenReference() {
        assertEquals(2, Hdrfuse.align(Samples.still(), 2, 1).reference());
    }

    @Test
    public void theKernelsHaveAName() {
        assertTrue(List.of("portable", "avx2", "avx512", "neon").contains(Hdrfuse.cpuLevel()));
    }

    @Test
    public void theVersionIsPythons() {
        assertEquals(new String(Samples.file("version.txt"), UTF_8), Hdrfuse.version());
    }

    /** Returns a grey frame with a row for each level. */
    private static Frame stripes(int... levels) {
        Frame frame = Frame.allocateYuv420(WIDTH, levels.length, YuvRange.FULL);
        byte[] packed = new byte[3 * WIDTH * levels.length];
        Arrays.fill(packed, (byte) 128);
        for (int y = 0; y < levels.length; y++) {
            Arrays.fill(packed, y * WIDTH, (y + 1) * WIDTH, (byte) levels[y]);
        }
        return Samples.fill(frame, packed);
    }
}
