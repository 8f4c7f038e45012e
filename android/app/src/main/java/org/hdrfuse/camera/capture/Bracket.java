package org.hdrfuse.camera.capture;

import org.hdrfuse.Alignment;
import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Plane;
import org.hdrfuse.Settings;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The under-, normally and over-exposed frames of a capture, still in the camera's buffers. */
public final class Bracket implements AutoCloseable {
    private static final int NORMAL = 1;

    private final Shot[] shots;
    private final Metering metering;
    private final Limits limits;

    Bracket(Shot[] shots, Metering metering, Limits limits) {
        this.shots = shots;
        this.metering = metering;
        this.limits = limits;
    }

    /** Fuses the frames by the paper's method, allowing for a moving hand and moving subjects. */
    public Picture fuse() {
        List<Frame> frames =
                Arrays.stream(shots).map(shot -> shot.photo.frame()).collect(Collectors.toList());
        Alignment alignment = Hdrfuse.align(frames, NORMAL, 0);
        // Once the camera has moved, the metering frame's clusters lie in the wrong place.
        boolean moved = indices().anyMatch(i -> alignment.match(i) == Alignment.Match.MOVED);
        Plane labels = moved ? null : metering.labels;

        Frame out = Frame.allocateRgba(frames.get(0).width(), frames.get(0).height());
        Settings settings = new Settings().method(Settings.Method.PAPER).deghost(true);
        try (Fuser fuser = new Fuser(out.width(), out.height(), frames.size(), settings)) {
            fuser.fuse(frames, labels, alignment, out);
        }
        return new Picture(out, alignment.commonArea());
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

    @Override
    public void close() {
        Shot.closeAll(shots);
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
