package org.hdrfuse;

/** The best split of a frame's luminance levels into dark, normal and bright. */
public final class Clusters {
    /** A cluster. Its ordinal is the value of its pixels in a plane of labels. */
    public enum Label {
        DARK,
        NORMAL,
        BRIGHT
    }

    private final int normalFrom;
    private final int brightFrom;
    private final double[] means;
    private final double[] shares;

    Clusters(int normalFrom, int brightFrom, double[] means, double[] shares) {
        this.normalFrom = normalFrom;
        this.brightFrom = brightFrom;
        this.means = means;
        this.shares = shares;
    }

    /** Lower levels are dark. */
    public int normalFrom() {
        return normalFrom;
    }

    /** This level and higher ones are bright. */
    public int brightFrom() {
        return brightFrom;
    }

    /** Returns a cluster's mean level, or 0 if it is empty. */
    public double mean(Label label) {
        return means[label.ordinal()];
    }

    /** Returns a cluster's share of all pixels. */
    public double share(Label label) {
        return shares[label.ordinal()];
    }
}
