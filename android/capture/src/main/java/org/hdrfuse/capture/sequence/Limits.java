package org.hdrfuse.capture.sequence;

/** The exposures that a camera says it can make. */
public final class Limits {
    /** The least and the greatest settings; unknown on a camera without manual exposure. */
    final SensorSettings least;

    final SensorSettings greatest;
    final int minSteps;
    final int maxSteps;
    final double stopsPerStep;

    private Limits(
            SensorSettings least,
            SensorSettings greatest,
            int minSteps,
            int maxSteps,
            double stopsPerStep) {
        this.least = least;
        this.greatest = greatest;
        this.minSteps = minSteps;
        this.maxSteps = maxSteps;
        this.stopsPerStep = stopsPerStep;
    }

    /** Describes a camera that has exposure compensation alone; its range may be 0..0. */
    public static Limits compensation(int minSteps, int maxSteps, double stopsPerStep) {
        return new Limits(
                SensorSettings.UNKNOWN, SensorSettings.UNKNOWN, minSteps, maxSteps, stopsPerStep);
    }

    /** Returns these limits with manual exposure added. */
    public Limits withManual(SensorSettings least, SensorSettings greatest) {
        return new Limits(least, greatest, minSteps, maxSteps, stopsPerStep);
    }
}
