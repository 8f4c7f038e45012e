package org.hdrfuse;

/** The three exposure times for a scene, in seconds, with {@code under <= normal <= over}. */
public final class Selection {
    private final double under;
    private final double normal;
    private final double over;
    private final int[] clamped;
    private final boolean needsBracket;
    private final Clusters clusters;

    Selection(
            double under,
            double normal,
            double over,
            int[] clamped,
            boolean needsBracket,
            Clusters clusters) {
        this.under = under;
        this.normal = normal;
        this.over = over;
        this.clamped = clamped;
        this.needsBracket = needsBracket;
        this.clusters = clusters;
    }

    public double under() {
        return under;
    }

    public double normal() {
        return normal;
    }

    public double over() {
        return over;
    }

    /** For under, normal and over: -1 if held at the shortest time, 1 at the longest, else 0. */
    public int[] clamped() {
        return clamped.clone();
    }

    /** Is false if the normal exposure alone holds the scene. */
    public boolean needsBracket() {
        return needsBracket;
    }

    /** Returns the metering frame's clusters. */
    public Clusters clusters() {
        return clusters;
    }
}
