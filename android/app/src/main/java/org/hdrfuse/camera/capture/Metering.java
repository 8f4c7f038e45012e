package org.hdrfuse.camera.capture;

import org.hdrfuse.Frame;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Plane;
import org.hdrfuse.Selection;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** What the metering frame yields: three exposures that the camera can make, and the clusters. */
final class Metering {
    /** A longer exposure blurs in the hand. */
    private static final double HAND_HELD_SECONDS = 1.0 / 4;

    /** Under, normal and over. */
    final List<Exposure> exposures;

    final Plane labels;

    /** The scene asks for more than the camera's limits allow. */
    final boolean clamped;

    private Metering(Frame frame, Selection selection, DoubleFunction<Exposure> exposureFor) {
        exposures =
                DoubleStream.of(selection.under(), selection.normal(), selection.over())
                        .mapToObj(exposureFor)
                        .collect(Collectors.toList());
        labels = Hdrfuse.labelPixels(frame, selection.clusters());
        clamped = Arrays.stream(selection.clamped()).anyMatch(side -> side != 0);
    }

    static Metering of(Shot shot, Limits limits) {
        SensorSettings metered = shot.result.sensor;
        return limits.least.isKnown() && metered.isKnown()
                ? manual(shot.photo.frame(), metered, limits)
                : compensated(shot.photo.frame(), limits);
    }

    boolean isManual() {
        return exposures.get(0).mode == Exposure.Mode.MANUAL;
    }

    private static Metering manual(Frame frame, SensorSettings metered, Limits limits) {
        // Automatic exposure can use gains that a request cannot; time makes up the difference.
        int iso = Math.max(limits.least.iso, Math.min(metered.iso, limits.greatest.iso));
        double time = metered.seconds() * metered.iso / iso;
        double longest = Math.min(limits.greatest.seconds(), Math.max(time, HAND_HELD_SECONDS));
        return new Metering(
                frame,
                Hdrfuse.selectExposures(frame, time, null, limits.least.seconds(), longest),
                seconds -> {
                    long nanos = Math.round(seconds * SensorSettings.NANOS_PER_SECOND);
                    return Exposure.manual(new SensorSettings(nanos, iso, metered.boost));
                });
    }

    /** Selects in multiples of the metered exposure, whose time such a camera may not tell. */
    private static Metering compensated(Frame frame, Limits limits) {
        double logStep = limits.stopsPerStep * Math.log(2);
        double least = Math.exp(limits.minSteps * logStep);
        double greatest = Math.exp(limits.maxSteps * logStep);
        return new Metering(
                frame,
                Hdrfuse.selectExposures(frame, 1, null, least, greatest),
                factor ->
                        Exposure.compensated(
                                logStep > 0 ? (int) Math.round(Math.log(factor) / logStep) : 0));
    }
}
