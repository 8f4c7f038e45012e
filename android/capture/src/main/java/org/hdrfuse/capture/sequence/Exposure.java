package org.hdrfuse.capture.sequence;

/** How a frame is asked to be exposed. */
public final class Exposure {
    /** Who decides. */
    public enum Mode {
        /** The camera meters. */
        AUTO,
        /** The camera holds what it metered, offset by {@link #steps}. */
        COMPENSATED,
        /** The sensor is set to {@link #sensor}. */
        MANUAL
    }

    public static final Exposure AUTO = new Exposure(Mode.AUTO, 0, SensorSettings.UNKNOWN);

    public final Mode mode;
    public final int steps;
    public final SensorSettings sensor;

    private Exposure(Mode mode, int steps, SensorSettings sensor) {
        this.mode = mode;
        this.steps = steps;
        this.sensor = sensor;
    }

    static Exposure compensated(int steps) {
        return new Exposure(Mode.COMPENSATED, steps, SensorSettings.UNKNOWN);
    }

    static Exposure manual(SensorSettings sensor) {
        return new Exposure(Mode.MANUAL, 0, sensor);
    }

    /** Tells whether this is a manual exposure that the camera has carried out. */
    boolean isShownBy(Result result) {
        return mode == Mode.MANUAL && sensor.roundsTo(result.sensor);
    }

    /** Tells whether this is a manual exposure that the camera has not carried out. */
    boolean isMissedBy(Result result) {
        return mode == Mode.MANUAL && !isShownBy(result);
    }
}
