package org.hdrfuse;

/**
 * The options of a {@link Fuser}, which copies them and rejects values out of range. Names and
 * defaults are those of the C interface, and the enums keep the order of the C ones.
 */
public final class Settings {
    /** How the frames are weighted. */
    public enum Method {
        /** {@link #PAPER} for three frames, {@link #DETAIL} otherwise. */
        AUTO,
        PAPER,
        DETAIL
    }

    /** Which opposite borders are neighbours. */
    public enum Wrap {
        NONE,
        HORIZONTAL,
        BOTH
    }

    private int method = Method.AUTO.ordinal();
    private boolean exact;
    private double lam = Hdrfuse.AUTO;
    private int radius = 1;
    private double eps = 1;
    private int downsample = 8;
    private int wrap = Wrap.NONE.ordinal();
    private boolean deghost;
    private int reference = Hdrfuse.AUTO;
    private double brightness;
    private double contrast;
    private double saturation;
    private double balance;
    private int threads;

    public Settings method(Method method) {
        this.method = method.ordinal();
        return this;
    }

    /** Solves at full resolution. */
    public Settings exact(boolean exact) {
        this.exact = exact;
        return this;
    }

    /** The weight of the gradients against the base, 0..1e9, or {@link Hdrfuse#AUTO}. */
    public Settings lam(double lam) {
        this.lam = lam;
        return this;
    }

    /** For the paper method: the guided filter's radius, in cells. */
    public Settings radius(int radius) {
        this.radius = radius;
        return this;
    }

    /** For the paper method: the guided filter's regulariser. */
    public Settings eps(double eps) {
        this.eps = eps;
        return this;
    }

    /** For the paper method: a cell's side in pixels. Any but 8 implies {@link #exact}. */
    public Settings downsample(int downsample) {
        this.downsample = downsample;
        return this;
    }

    public Settings wrap(Wrap wrap) {
        this.wrap = wrap.ordinal();
        return this;
    }

    /** Drops what disagrees with the reference frame. */
    public Settings deghost(boolean deghost) {
        this.deghost = deghost;
        return this;
    }

    /** A frame's index or {@link Hdrfuse#AUTO}. An alignment's own reference takes precedence. */
    public Settings reference(int reference) {
        this.reference = reference;
        return this;
    }

    /** In -1..1, neutral at 0. */
    public Settings brightness(double brightness) {
        this.brightness = brightness;
        return this;
    }

    /** In -1..1, neutral at 0. */
    public Settings contrast(double contrast) {
        this.contrast = contrast;
        return this;
    }

    /** In -1..1, neutral at 0. */
    public Settings saturation(double saturation) {
        this.saturation = saturation;
        return this;
    }

    /**
     * For the detail method, in -1..1: toward 1 each area is lit as its best frame shows it, and
     * toward -1 more of the scene's own light and shade is kept. The paper method takes only 0.
     */
    public Settings balance(double balance) {
        this.balance = balance;
        return this;
    }

    /** At most this many; 0 means the CPUs that the caller may run on. */
    public Settings threads(int threads) {
        this.threads = threads;
        return this;
    }

    /** The core sees the balance only with each call, too late to reject it for a new fuser. */
    double checkedBalance(int count) {
        if (!(Math.abs(balance) <= 1)) {
            throw new IllegalArgumentException("balance must be between -1 and 1, not " + balance);
        }
        boolean paper =
                method == Method.PAPER.ordinal() || method == Method.AUTO.ordinal() && count == 3;
        if (paper && balance != 0) {
            throw new IllegalArgumentException(
                    "the paper method has no balance; choose Method.DETAIL");
        }
        return balance;
    }
}
