package org.hdrfuse.capture.sequence;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * One press of the button: lock, meter, shoot a burst, and take singly whatever the burst did not
 * deliver. A camera without manual exposure takes all three singly. Every wait has a timeout.
 */
public final class BracketCapture {
    /** Hears once how the capture ended, unless it is cancelled. */
    public interface Listener {
        /** The listener must close the bracket. */
        void onBracket(Bracket bracket);

        void onFramesLost();
    }

    /** The most photos that a capture has open at once: a burst, and leftovers of others. */
    public static final int MAX_OPEN_PHOTOS = 6;

    private static final int ATTEMPTS = 3;
    private static final long PATIENCE_MILLIS = 3000;

    /** A dark or blank scene may never lock, and a soft picture is better than none. */
    private static final long LOCK_PATIENCE_MILLIS = 1000;

    /** A request that has had this many frames has had all the effect that it will. */
    private static final int SETTLING_FRAMES = 12;

    private final Camera camera;
    private final Scheduler scheduler;
    private final Listener listener;
    private final Shot[] kept = new Shot[Bracket.FRAMES];
    private Metering metering;
    private Step step;

    private BracketCapture(Camera camera, Scheduler scheduler, Listener listener) {
        this.camera = camera;
        this.scheduler = scheduler;
        this.listener = listener;
    }

    public static BracketCapture start(Camera camera, Scheduler scheduler, Listener listener) {
        BracketCapture capture = new BracketCapture(camera, scheduler, listener);
        capture.lock();
        return capture;
    }

    /** Stops, and closes the photos taken so far. The preview goes back to normal. */
    public void cancel() {
        step.cancel();
        release();
    }

    private void lock() {
        camera.setLocked(true);
        PreviewStep locking =
                new PreviewStep(
                        result -> result.locked && !result.adjusting,
                        () -> takeOne(Exposure.AUTO, ATTEMPTS, this::meter));
        camera.preview(Exposure.AUTO, begin(locking, LOCK_PATIENCE_MILLIS));
    }

    private void meter(Shot shot) {
        try {
            metering = Metering.of(shot, camera.limits());
        } finally {
            shot.photo.close();
        }
        if (metering.isManual()) {
            shoot(metering.exposures, this::keepWellExposed);
        } else {
            takeMissing();
        }
    }

    /** Some cameras apply settings frames late, so that a burst comes back wrongly exposed. */
    private void keepWellExposed(Shot[] burst) {
        for (int i = 0; i < burst.length; i++) {
            if (burst[i] != null && metering.exposures.get(i).isShownBy(burst[i].result)) {
                kept[i] = burst[i];
                burst[i] = null;
            }
        }
        Shot.closeAll(burst);
        takeMissing();
    }

    private void takeMissing() {
        int index = Arrays.asList(kept).indexOf(null);
        if (index < 0) {
            finish();
        } else {
            takeSingly(index, true);
        }
    }

    /** Holds the preview at an exposure until it has taken effect, and then takes a still. */
    private void takeSingly(int index, boolean mayRetry) {
        Exposure exposure = metering.exposures.get(index);
        Consumer<Shot> keepOrRetry =
                shot -> {
                    // The late settings of the burst can spoil one still. If the next is wrong too,
                    // it has met a limit that the camera did not declare.
                    if (mayRetry && exposure.isMissedBy(shot.result)) {
                        shot.photo.close();
                        takeSingly(index, false);
                    } else {
                        kept[index] = shot;
                        takeMissing();
                    }
                };
        PreviewStep settling =
                new PreviewStep(
                        new Settling(exposure), () -> takeOne(exposure, ATTEMPTS, keepOrRetry));
        camera.preview(exposure, begin(settling, patienceFor(exposure)));
    }

    private void takeOne(Exposure exposure, int attempts, Consumer<Shot> next) {
        if (attempts == 0) {
            release();
            listener.onFramesLost();
            return;
        }
        shoot(
                Collections.singletonList(exposure),
                shots -> {
                    if (shots[0] != null) {
                        next.accept(shots[0]);
                    } else {
                        takeOne(exposure, attempts - 1, next);
                    }
                });
    }

    private void finish() {
        Bracket bracket = new Bracket(kept.clone(), metering, camera.limits());
        Arrays.fill(kept, null);
        release();
        listener.onBracket(bracket);
    }

    private void release() {
        Shot.closeAll(kept);
        camera.setLocked(false);
        camera.preview(Exposure.AUTO, result -> {});
    }

    private void shoot(List<Exposure> burst, Consumer<Shot[]> next) {
        Exposure longest = burst.get(burst.size() - 1);
        camera.shoot(burst, begin(new BurstStep(burst.size(), next), patienceFor(longest)));
    }

    private <S extends Step> S begin(S next, long patienceMillis) {
        step = next;
        scheduler.after(patienceMillis, next::timeOut);
        return next;
    }

    private static long patienceFor(Exposure exposure) {
        long frameMillis = exposure.sensor.nanos / 1_000_000;
        return PATIENCE_MILLIS + SETTLING_FRAMES * frameMillis;
    }

    /** Passes the frame that shows an exposure, or else the last of a run that stopped changing. */
    private static final class Settling implements Predicate<Result> {
        private final Exposure exposure;
        private int steadyFrames;

        Settling(Exposure exposure) {
            this.exposure = exposure;
        }

        @Override
        public boolean test(Result result) {
            steadyFrames = result.adjusting ? 0 : steadyFrames + 1;
            return exposure.isShownBy(result) || steadyFrames >= SETTLING_FRAMES;
        }
    }
}
