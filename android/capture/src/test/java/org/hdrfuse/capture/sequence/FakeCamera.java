package org.hdrfuse.capture.sequence;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.hdrfuse.Frame;
import org.hdrfuse.capture.Scene;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/** A camera with the faults of real ones, pointed at the {@link Scene}, on a simulated clock. */
final class FakeCamera implements Camera, Scheduler {
    /** What becomes of a still. */
    enum Fate {
        DELIVERED,
        FAILED,
        BUFFER_LOST,
        /** Reported as failed, but its photo comes all the same. */
        FAILED_WITH_PHOTO,
        PHOTO_NEVER_COMES,
        RESULT_NEVER_COMES,
        /** Comes after the capture has stopped waiting. */
        LATE
    }

    static final Limits COMPENSATION = Limits.compensation(-9, 9, 1.0 / 3);
    static final Limits MANUAL = manual(20_000, 2_000_000_000);

    private static final long FRAME_MILLIS = 33;
    private static final long ROW_NANOS = 9_000;
    private static final int FRAMES_TO_LOCK = 9;
    private static final int FRAMES_TO_COMPENSATE = 20;

    // The faults, which a test sets before the capture.
    Limits limits = MANUAL;
    int lagFrames;
    long trueShortestNanos;
    int deliveryJitterMillis;
    boolean reportsSensor = true;
    boolean locks = true;
    boolean keepsAdjusting;
    int mainsHertz;
    int white = 255;
    IntUnaryOperator shiftOfStill = number -> 0;
    IntFunction<Fate> fateOfStill = number -> Fate.DELIVERED;

    // What happened.
    final List<List<Exposure>> bursts = new ArrayList<>();
    final List<SensorSettings> stills = new ArrayList<>();
    int openPhotos;
    boolean locked;
    Exposure previewExposure = Exposure.AUTO;

    private final Random random;
    private final TreeMap<Long, List<Runnable>> events = new TreeMap<>();
    private final Deque<Runnable> requests = new ArrayDeque<>();
    private final Deque<Exposure> pipeline = new ArrayDeque<>();
    private Consumer<Result> previewListener = result -> {};
    private StillListener photoListener;
    private long now;
    private int lockedFrames;
    private int steps;
    private int searchingFrames;

    FakeCamera(long seed) {
        random = new Random(seed);
        after(0, this::nextFrame);
    }

    static Limits manual(long shortestNanos, long longestNanos) {
        return COMPENSATION.withManual(
                new SensorSettings(shortestNanos, 50, 0), new SensorSettings(longestNanos, 800, 0));
    }

    void run(long millis) {
        long end = now + millis;
        while (events.firstKey() <= end) {
            Map.Entry<Long, List<Runnable>> due = events.pollFirstEntry();
            now = due.getKey();
            due.getValue().forEach(Runnable::run);
        }
        now = end;
    }

    @Override
    public void after(long millis, Runnable task) {
        events.computeIfAbsent(now + millis, time -> new ArrayList<>()).add(task);
    }

    @Override
    public Limits limits() {
        return limits;
    }

    @Override
    public void setLocked(boolean locked) {
        this.locked = locked;
        lockedFrames = 0;
    }

    @Override
    public void preview(Exposure exposure, Consumer<Result> results) {
        previewExposure = exposure;
        previewListener = results;
    }

    @Override
    public void shoot(List<Exposure> burst, StillListener listener) {
        assertTrue("a still before focus and white balance were locked", showsLock() || !locks);
        bursts.add(burst);
        photoListener = listener;
        for (int i = 0; i < burst.size(); i++) {
            int index = i;
            requests.add(() -> takeStill(burst.get(index), index, listener));
        }
    }

    private void nextFrame() {
        after(FRAME_MILLIS, this::nextFrame);
        lockedFrames += locked && locks ? 1 : 0;
        if (requests.isEmpty()) {
            Result result = report(expose(previewExposure));
            Consumer<Result> listener = previewListener;
            after(2 * FRAME_MILLIS, () -> listener.accept(result));
        } else {
            requests.remove().run();
        }
    }

    /** Returns what the sensor does for this frame, which may follow an earlier request. */
    private SensorSettings expose(Exposure requested) {
        pipeline.add(requested);
        Exposure applied = pipeline.size() > lagFrames ? pipeline.remove() : Exposure.AUTO;
        if (applied.mode == Exposure.Mode.MANUAL) {
            SensorSettings asked = applied.sensor;
            assertTrue(asked.nanos >= limits.least.nanos && asked.nanos <= limits.greatest.nanos);
            assertTrue(asked.iso >= limits.least.iso && asked.iso <= limits.greatest.iso);
            long nanos = Math.max(asked.nanos / ROW_NANOS * ROW_NANOS, trueShortestNanos);
            return new SensorSettings(nanos, asked.iso, asked.boost);
        }
        assertTrue(applied.steps >= limits.minSteps && applied.steps <= limits.maxSteps);
        searchingFrames = applied.steps == steps ? 0 : searchingFrames + 1;
        if (searchingFrames == FRAMES_TO_COMPENSATE) {
            steps = applied.steps;
        }
        return Scene.meteredTimes(Math.pow(2, steps * limits.stopsPerStep));
    }

    private Result report(SensorSettings sensor) {
        SensorSettings reported = reportsSensor ? sensor : SensorSettings.UNKNOWN;
        return new Result(
                now, reported, showsLock(), keepsAdjusting || searchingFrames > 0, mainsHertz);
    }

    private boolean showsLock() {
        return lockedFrames >= FRAMES_TO_LOCK;
    }

    private void takeStill(Exposure exposure, int index, StillListener listener) {
        Fate fate = fateOfStill.apply(stills.size());
        int shift = shiftOfStill.applyAsInt(stills.size());
        SensorSettings sensor = expose(exposure);
        Result result = report(sensor);
        stills.add(sensor);

        boolean failed = fate == Fate.FAILED || fate == Fate.FAILED_WITH_PHOTO;
        if (failed || fate == Fate.BUFFER_LOST) {
            deliver(fate, () -> listener.onLost(index));
        }
        if (!failed && fate != Fate.RESULT_NEVER_COMES) {
            deliver(fate, () -> listener.onResult(index, result));
        }
        if (fate != Fate.FAILED && fate != Fate.BUFFER_LOST && fate != Fate.PHOTO_NEVER_COMES) {
            deliver(
                    fate,
                    () -> photoListener.onPhoto(new FakePhoto(result.timestamp, sensor, shift)));
        }
    }

    private void deliver(Fate fate, Runnable callback) {
        after(
                (fate == Fate.LATE ? 6000 : 100) + random.nextInt(deliveryJitterMillis + 1),
                callback);
    }

    private final class FakePhoto implements Photo {
        private final long timestamp;
        private final SensorSettings sensor;
        private final int shift;
        private boolean closed;

        FakePhoto(long timestamp, SensorSettings sensor, int shift) {
            assertTrue("out of buffers", ++openPhotos <= BracketCapture.MAX_OPEN_PHOTOS);
            this.timestamp = timestamp;
            this.sensor = sensor;
            this.shift = shift;
        }

        @Override
        public long timestamp() {
            assertFalse("used after close", closed);
            return timestamp;
        }

        @Override
        public Frame frame() {
            assertFalse("used after close", closed);
            return Scene.photograph(sensor, shift, white, 0);
        }

        @Override
        public void close() {
            assertFalse("closed twice", closed);
            closed = true;
            openPhotos--;
        }
    }
}
