package org.hdrfuse.capture.sequence;

/** A time and a gain, as asked for or as reported. What a camera does not report is 0. */
public final class SensorSettings {
    public static final double NANOS_PER_SECOND = 1e9;
    static final SensorSettings UNKNOWN = new SensorSettings(0, 0, 0);

    private static final double TIME_TOLERANCE = 0.02;

    /** Analogue gain comes in coarser steps than time does. */
    private static final double GAIN_TOLERANCE = 0.1;

    /** Times are whole numbers of sensor rows, and a row takes up to about this long to read. */
    private static final long ROW_NANOS = 30_000;

    public final long nanos;
    public final int iso;

    /** The digital gain after the raw stage, in percent. */
    public final int boost;

    public SensorSettings(long nanos, int iso, int boost) {
        this.nanos = nanos;
        this.iso = iso;
        this.boost = boost;
    }

    double seconds() {
        return nanos / NANOS_PER_SECOND;
    }

    /** Returns the ISO with the digital gain counted in. */
    public int boostedIso() {
        return boost > 0 ? iso * boost / 100 : iso;
    }

    public boolean isKnown() {
        return nanos > 0 && iso > 0;
    }

    boolean roundsTo(SensorSettings reported) {
        return Math.abs(reported.nanos - nanos) <= Math.max(TIME_TOLERANCE * nanos, ROW_NANOS)
                && Math.abs(reported.iso - iso) <= GAIN_TOLERANCE * iso;
    }
}
