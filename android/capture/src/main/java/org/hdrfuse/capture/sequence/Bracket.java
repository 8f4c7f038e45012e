package org.hdrfuse.capture.sequence;

import org.hdrfuse.Alignment;
import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.GainMap;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Progress;
import org.hdrfuse.Settings;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The under-, normally and over-exposed frames of a capture, still in the camera's buffers. */
public final class Bracket implements AutoCloseable {
    static final int FRAMES = 3;
    private static final int NORMAL = 1;

    private final Shot[] shots;
    private final Metering metering;
    private final Limits limits;

    Bracket(Shot[] shots, Metering metering, Limits limits) {
        this.shots = shots;
        this.metering = metering;
        this.limits = limits;
    }

    /** Throws now what {@link #fuse} would throw for these settings. */
    public static void requireValid(Settings settings) {
        new Fuser(1, 1, FRAMES, settings).close();
    }

    /**
     * Aligns and fuses the frames. The paper method clusters the normal frame, not the metering
     * frame as the paper does: the hand moves between that and the burst.
     */
    public Fused fuse(Settings settings, boolean withGainMap, Progress progress) {
        List<Frame> frames =
                Arrays.stream(shots).map(shot -> shot.photo.frame()).collect(Collectors.toList());
        Alignment alignment = Hdrfuse.align(frames, NORMAL, 0, progress);
        Frame out = Frame.allocateRgba(frames.get(0).width(), frames.get(0).height());
        GainMap gainMap = withGainMap ? newGainMap(out) : null;
        try (Fuser fuser = new Fuser(out.width(), out.height(), FRAMES, settings)) {
            fuser.fuse(frames, null, alignment, out, gainMap, progress);
        }
        return new Fused(out, gainMap, alignment.commonArea());
    }

    /** Lists the times that the camera reported, or without manual exposure the compensation. */
    public String describeExposures() {
        return indices().mapToObj(this::describe).collect(Collectors.joining("  ·  "));
    }

    /** Tells whether a limit, declared by the camera or not, kept a frame from its exposure. */
    public boolean isClamped() {
        return metering.clamped
                || indices().anyMatch(i -> metering.exposures.get(i).isMissedBy(shots[i].result));
    }

    /** Tells whether focus and white balance were held when the scene was metered. */
    public boolean isLocked() {
        return metering.locked;
    }

    /** Returns what the camera reported for the normal frame. */
    public SensorSettings normalExposure() {
        return shots[NORMAL].result.sensor;
    }

    @Override
    public void close() {
        Shot.closeAll(shots);
    }

    /** Only a manual burst is sure to differ in nothing but time. */
    private GainMap newGainMap(Frame out) {
        GainMap map = new GainMap(out.width(), out.height());
        if (metering.isManual() && indices().allMatch(i -> shots[i].result.sensor.isKnown())) {
            map.times(indices().mapToDouble(i -> shots[i].result.sensor.seconds()).toArray());
        }
        return map;
    }

    private IntStream indices() {
        return IntStream.range(0, shots.length);
    }

    private String describe(int index) {
        double seconds = shots[index].result.sensor.seconds();
        // Compensation may change the gain too, and then the times alone mislead.
        if (!metering.isManual()) {
            double stops = metering.exposures.get(index).steps * limits.stopsPerStep;
            return String.format(Locale.getDefault(), "%+.1f EV", stops);
        }
        return seconds < 0.3
                ? String.format(Locale.getDefault(), "1/%.0f s", 1 / seconds)
                : String.format(Locale.getDefault(), "%.1f s", seconds);
    }
}
