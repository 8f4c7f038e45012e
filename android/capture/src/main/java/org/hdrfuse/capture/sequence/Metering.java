package org.hdrfuse.capture.sequence;

import org.hdrfuse.Frame;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Selection;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** What the metering frame yields: three exposures that the camera can make. */
final class Metering {
    /** A longer exposure blurs in the hand. */
    private static final double HAND_HELD_SECONDS = 1.0 / 4;

    /** Under, normal and over. */
    final List<Exposure> exposures;

    /** The scene asks for more than the camera's limits allow. */
    final boolean clamped;

    /** Focus and white balance were held by the time of the metering frame. */
    final boolean locked;

    private Metering(Result metered, Selection selection, DoubleFunction<Exposure> exposureFor) {
        exposures =
                DoubleStream.of(selection.under(), selection.normal(), selection.over())
                        .mapToObj(exposureFor)
                        .collect(Collectors.toList());
        locked = metered.locked;
        clamped = Arrays.stream(selection.clamped()).anyMatch(side -> side != 0);
    }

    static Metering of(Shot shot, Limits limits) {
        return limits.least.isKnown() && shot.result.sensor.isKnown()
                ? manual(shot.photo.frame(), shot.result, limits)
                : compensated(shot.photo.frame(), shot.result, limits);
    }

    boolean isManual() {
        return exposures.get(0).mode == Exposure.Mode.MANUAL;
    }

    private static Metering manual(Frame frame, Result result, Limits limits) {
        SensorSettings metered = result.sensor;
        // Automatic exposure can use gains that a request cannot; time makes up the difference.
        int iso = Math.max(limits.least.iso, Math.min(metered.iso, limits.greatest.iso));
        double time = metered.seconds() * metered.iso / iso;
        double longest = Math.min(limits.greatest.seconds(), Math.max(time, HAND_HELD_SECONDS));
        return new Metering(
                result,
                Hdrfuse.selectExposures(frame, time, null, limits.least.seconds(), longest),
                seconds -> {
                    double steady = withoutBanding(seconds, result.mainsHertz, longest);
                    long nanos = Math.round(steady * SensorSettings.NANOS_PER_SECOND);
                    return Exposure.manual(new SensorSettings(nanos, iso, metered.boost));
                });
    }

    /**
     * Lamps pulse twice in a cycle of the mains, and rows are exposed one after another, so only a
     * whole number of pulses lights all rows alike. No time shorter than a pulse can.
     */
    private static double withoutBanding(double seconds, int mainsHertz, double longest) {
        double pulsesPerSecond = 2.0 * mainsHertz;
        double pulses = seconds * pulsesPerSecond;
        if (pulses < 1) {
            return seconds;
        }
        return Math.min(Math.round(pulses), Math.floor(longest * pulsesPerSecond))
                / pulsesPerSecond;
    }

    /** Selects in multiples of the metered exposure, whose time such a camera may not tell. */
    private static Metering compensated(Frame frame, Result result, Limits limits) {
        double logStep = limits.stopsPerStep * Math.log(2);
        double least = Math.exp(limits.minSteps * logStep);
        double greatest = Math.exp(limits.maxSteps * logStep);
        return new Metering(
                result,
                Hdrfuse.selectExposures(frame, 1, null, least, greatest),
                factor ->
                        Exposure.compensated(
                                logStep > 0 ? (int) Math.round(Math.log(factor) / logStep) : 0));
    }
}
