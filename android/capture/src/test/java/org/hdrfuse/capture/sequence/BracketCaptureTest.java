package org.hdrfuse.capture.sequence;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Selection;
import org.hdrfuse.Settings;
import org.hdrfuse.capture.Scene;
import org.hdrfuse.capture.sequence.FakeCamera.Fate;
import org.junit.BeforeClass;
import org.junit.Test;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;

public class BracketCaptureTest {
    private static final long LONG_ENOUGH_MILLIS = 120_000;
    private static final Settings SETTINGS =
            new Settings().method(Settings.Method.PAPER).deghost(true);

    /** The picture from a camera without faults. */
    private static Frame ideal;

    private FakeCamera camera = new FakeCamera(0);

    @BeforeClass
    public static void captureWithoutFaults() {
        Locale.setDefault(Locale.ROOT);
        ideal = new BracketCaptureTest().capture().picture.pixels;
    }

    @Test
    public void aSoundCameraMetersOnceAndShootsOneBurst() {
        Outcome outcome = capture();
        assertShowsScene(outcome.picture.pixels);
        assertEquals(List.of(1, 3), burstSizes());
        assertSame(Exposure.AUTO, camera.bursts.get(0).get(0));
        for (Exposure exposure : camera.bursts.get(1)) {
            assertEquals(Scene.METERED.iso, exposure.sensor.iso);
            assertEquals(Scene.METERED.boost, exposure.sensor.boost);
        }
        Selection selected =
                Hdrfuse.selectExposures(
                        Scene.photograph(Scene.METERED, 0), Scene.METERED.seconds());
        double[] times = {selected.under(), selected.normal(), selected.over()};
        assertArrayEquals(times, burstSeconds(), 1e-9);
        Object[] reported =
                camera.stills.stream().skip(1).map(still -> 1 / still.seconds()).toArray();
        assertEquals(
                String.format("1/%.0f s  ·  1/%.0f s  ·  1/%.0f s", reported), outcome.exposures);
        assertFalse(outcome.clamped);
        assertTrue(outcome.locked);
    }

    @Test
    public void theMeteredFrameAloneDoesNotShowTheScene() {
        Frame out = fuse(List.of(Scene.photograph(Scene.METERED, 0)), new Settings());
        assertThrows(AssertionError.class, () -> assertShowsScene(out));
    }

    @Test
    public void settingsThatApplyLate() {
        for (int lag = 1; lag <= 11; lag++) {
            camera = new FakeCamera(0);
            camera.lagFrames = lag;
            assertIdeal(capture());
        }
    }

    @Test
    public void photosAndResultsInAnyOrder() {
        for (int seed = 0; seed < 8; seed++) {
            camera = new FakeCamera(seed);
            camera.deliveryJitterMillis = 500;
            assertIdeal(capture());
            assertEquals(List.of(1, 3), burstSizes());
        }
    }

    @Test
    public void anyOneStillLostInAnyWayIsTakenAgain() {
        for (Fate fate : Fate.values()) {
            for (int still = 0; still < 4; still++) {
                int lost = still;
                camera = new FakeCamera(0);
                camera.fateOfStill = number -> number == lost ? fate : Fate.DELIVERED;
                assertIdeal(capture());
                assertTrue(camera.stills.size() <= 5);
            }
        }
    }

    @Test
    public void allFaultsAtOnceGiveTheRightPictureOrNone() {
        int pictures = 0;
        for (int seed = 0; seed < 40; seed++) {
            makeUnreliable(seed);
            Outcome outcome = capture();
            if (!outcome.framesLost) {
                assertIdeal(outcome);
                pictures++;
            }
        }
        assertTrue(pictures + " pictures", pictures >= 35);
    }

    @Test
    public void cancellingAtAnyMomentGivesBackEveryPhoto() {
        for (int millis = 0; millis < 6000; millis += 50) {
            makeUnreliable(millis);
            Outcome outcome = new Outcome();
            BracketCapture capture = BracketCapture.start(camera, camera, outcome);
            camera.run(millis);
            capture.cancel();
            List<Integer> before = List.of(outcome.endings, camera.bursts.size(), 0);
            assertEquals(0, camera.openPhotos);
            assertFalse(camera.locked);
            camera.run(LONG_ENOUGH_MILLIS);
            assertEquals(before, List.of(outcome.endings, camera.bursts.size(), camera.openPhotos));
        }
    }

    @Test
    public void declaredLimitsAreKeptAndReported() {
        camera.limits = FakeCamera.manual(2_007_000, 49_995_000);
        Outcome outcome = capture();
        assertShowsScene(outcome.picture.pixels);
        assertTrue(outcome.exposures, outcome.exposures.matches("1/498 s .* 1/20 s"));
        assertTrue(outcome.clamped);
    }

    @Test
    public void anUndeclaredLimitShowsInTheReportedTime() {
        camera.trueShortestNanos = 2_500_000;
        Outcome outcome = capture();
        assertShowsScene(outcome.picture.pixels);
        assertTrue(outcome.exposures, outcome.exposures.startsWith("1/400 s"));
        assertTrue(outcome.clamped);
    }

    @Test
    public void timeMakesUpForAGainThatCannotBeRequested() {
        capture();
        SensorSettings normal = camera.stills.get(2);
        camera = new FakeCamera(0);
        SensorSettings greatest = new SensorSettings(1_000_000_000, Scene.METERED.iso * 3 / 4, 0);
        camera.limits = FakeCamera.MANUAL.withManual(FakeCamera.MANUAL.least, greatest);
        assertShowsScene(capture().picture.pixels);
        assertEquals(greatest.iso, camera.stills.get(2).iso);
        assertEquals(normal.seconds() * 4 / 3, camera.stills.get(2).seconds(), 2e-5);
    }

    @Test
    public void withoutManualExposureItCompensatesOneStillAtATime() {
        camera.limits = FakeCamera.COMPENSATION;
        camera.reportsSensor = false;
        camera.lagFrames = 4;
        Outcome outcome = capture();
        assertShowsScene(outcome.picture.pixels);
        assertEquals(List.of(1, 1, 1, 1), burstSizes());
        assertTrue(outcome.exposures, outcome.exposures.matches("-3.0 EV .* \\+3.0 EV"));
        assertEquals(Scene.METERED.nanos / 8, camera.stills.get(1).nanos);
        assertEquals(Scene.METERED.nanos * 8, camera.stills.get(3).nanos);
    }

    @Test
    public void withoutAnyControlItSaysSo() {
        camera.limits = Limits.compensation(0, 0, 0);
        Outcome outcome = capture();
        assertNotNull(outcome.picture);
        assertTrue(outcome.clamped);
    }

    @Test
    public void aShakingHandIsAlignedAndCropped() {
        // The third still is the normal one, which the picture follows.
        camera.shiftOfStill = number -> number == 2 ? 0 : 2 * (number + 1);
        Fused picture = capture().picture;
        assertShowsScene(picture.pixels);
        assertEquals(8, picture.area.left, 1);
        assertEquals(Scene.WIDTH - 8, picture.area.width, 2);
    }

    @Test
    public void aHandThatMovesAfterMeteringLeavesNoTrace() {
        camera.shiftOfStill = number -> number == 0 ? 24 : 0;
        Frame picture = capture().picture.pixels;
        List<Frame> burst =
                camera.stills.stream()
                        .skip(1)
                        .map(still -> Scene.photograph(still, 0))
                        .collect(Collectors.toList());
        assertEquals(fuse(burst, SETTINGS).plane(0).buffer(), picture.plane(0).buffer());
    }

    @Test
    public void aCameraWhoseWhiteIsGreyGetsAsShortATimeForItsHighlights() {
        capture();
        double sound = burstSeconds()[0];
        camera = new FakeCamera(0);
        camera.white = 245;
        assertShowsScene(capture().picture.pixels);
        assertEquals(0, Math.log(burstSeconds()[0] / sound) / Math.log(2), 0.3);
    }

    @Test
    public void exposureThatNeverSettlesDoesNotStopTheCapture() {
        camera.keepsAdjusting = true;
        assertIdeal(capture());
    }

    @Test
    public void underMainsLightLongerTimesAreTheNearestWholePulses() {
        capture();
        double[] free = burstSeconds();
        for (int hertz : new int[] {50, 60}) {
            camera = new FakeCamera(0);
            camera.mainsHertz = hertz;
            assertShowsScene(capture().picture.pixels);
            double pulse = 0.5 / hertz;
            assertEquals(free[0], burstSeconds()[0], 0);
            for (int i = 1; i < 3; i++) {
                assertEquals(0, Math.IEEEremainder(burstSeconds()[i], pulse), 1e-9);
                assertEquals(free[i], burstSeconds()[i], pulse / 2);
            }
        }
    }

    @Test
    public void wholePulsesStayWithinTheLongestTime() {
        camera.limits = FakeCamera.manual(20_000, 49_000_000);
        camera.mainsHertz = 50;
        capture();
        assertEquals(0.04, burstSeconds()[2], 1e-9);
    }

    @Test
    public void aCameraThatNeverLocksShootsAfterASecondAndSaysSo() {
        camera.locks = false;
        Outcome outcome = new Outcome();
        BracketCapture.start(camera, camera, outcome);
        camera.run(1500);
        assertIdeal(outcome);
        assertFalse(outcome.locked);
    }

    @Test
    public void aCameraThatStopsDeliveringIsGivenUpOn() {
        for (int still = 0; still < 4; still++) {
            int first = still;
            camera = new FakeCamera(0);
            camera.fateOfStill = number -> number < first ? Fate.DELIVERED : Fate.PHOTO_NEVER_COMES;
            Outcome outcome = capture();
            assertTrue(outcome.framesLost);
            assertNull(outcome.picture);
        }
    }

    private void makeUnreliable(long seed) {
        Random random = new Random(seed);
        camera = new FakeCamera(seed);
        camera.deliveryJitterMillis = 400;
        camera.lagFrames = random.nextInt(5);
        Fate[] fates = Fate.values();
        camera.fateOfStill =
                number -> random.nextInt(4) == 0 ? fates[random.nextInt(fates.length)] : fates[0];
    }

    /** However a capture ends, it ends once and leaves the camera as it found it. */
    private Outcome capture() {
        Outcome outcome = new Outcome();
        BracketCapture.start(camera, camera, outcome);
        camera.run(LONG_ENOUGH_MILLIS);
        assertEquals(1, outcome.endings);
        assertEquals(0, camera.openPhotos);
        assertFalse(camera.locked);
        assertSame(Exposure.AUTO, camera.previewExposure);
        return outcome;
    }

    private List<Integer> burstSizes() {
        return camera.bursts.stream().map(List::size).collect(Collectors.toList());
    }

    private double[] burstSeconds() {
        return camera.bursts.get(1).stream().mapToDouble(e -> e.sensor.seconds()).toArray();
    }

    private static Frame fuse(List<Frame> frames, Settings settings) {
        Frame out = Frame.allocateRgba(Scene.WIDTH, Scene.HEIGHT);
        try (Fuser fuser = new Fuser(Scene.WIDTH, Scene.HEIGHT, frames.size(), settings)) {
            fuser.fuse(frames, out);
        }
        return out;
    }

    private static void assertIdeal(Outcome outcome) {
        assertFalse(outcome.framesLost);
        assertEquals(ideal.plane(0).buffer(), outcome.picture.pixels.plane(0).buffer());
    }

    private static void assertShowsScene(Frame rgba) {
        ByteBuffer pixels = rgba.plane(0).buffer();
        Scene.assertShownBy((x, y) -> pixels.getInt(4 * (y * rgba.width() + x)) >>> 8);
    }

    private static final class Outcome implements BracketCapture.Listener {
        int endings;
        Fused picture;
        String exposures;
        boolean clamped;
        boolean locked;
        boolean framesLost;

        @Override
        public void onBracket(Bracket bracket) {
            endings++;
            try (bracket) {
                picture = bracket.fuse(SETTINGS, false, done -> true);
                exposures = bracket.describeExposures();
                clamped = bracket.isClamped();
                locked = bracket.isLocked();
            }
        }

        @Override
        public void onFramesLost() {
            endings++;
            framesLost = true;
        }
    }
}
