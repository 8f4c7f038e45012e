package org.hdrfuse;

import org.jspecify.annotations.Nullable;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Tables and native scratch memory for fusing brackets of one size. Several threads may use one
 * fuser at once. Only {@link #close} frees it.
 */
public final class Fuser implements AutoCloseable {
    private static final long CLOSED = 0;

    /** Calls share the plan; closing takes it alone. */
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();

    private final int count;
    private final double balance;
    private long plan;

    public Fuser(int width, int height, int count, Settings settings) {
        balance = Objects.requireNonNull(settings, "settings").checkedBalance(count);
        plan = Native.createPlan(width, height, count, settings);
        this.count = count;
    }

    /** Fuses frames that are in line, given in any order, into {@code out}. */
    public void fuse(List<Frame> frames, Frame out) {
        fuse(frames, null, null, out);
    }

    /**
     * Fuses the frames into {@code out}, which may have another format and must not overlap them.
     *
     * @param labels from {@link Hdrfuse#labelPixels}, for the paper method to use in place of its
     *     own; or null
     * @param alignment from {@link Hdrfuse#align} on the same frames; or null
     * @throws IllegalStateException if this fuser is closed
     */
    public void fuse(
            List<Frame> frames, @Nullable Plane labels, @Nullable Alignment alignment, Frame out) {
        fuse(frames, labels, alignment, out, null, null);
    }

    /**
     * As {@link #fuse(List, Plane, Alignment, Frame)}, for as long as {@code progress} allows.
     *
     * @param gainMap to fill as well, which does not change {@code out}; or null
     * @throws java.util.concurrent.CancellationException if progress cancels the call. The output
     *     may then be partly written, and the fuser stays good.
     */
    public void fuse(
            List<Frame> frames,
            @Nullable Plane labels,
            @Nullable Alignment alignment,
            Frame out,
            @Nullable GainMap gainMap,
            @Nullable Progress progress) {
        Frame[] bracket = Native.open(frames);
        if (bracket.length != count) {
            throw new IllegalArgumentException(
                    "the fuser is for " + count + " frames, not " + bracket.length);
        }
        Native.open(out, "out").requireWritable();
        if (alignment != null) {
            alignment.requireMadeFor(bracket);
        }
        lock.readLock().lock();
        try {
            if (plan == CLOSED) {
                throw new IllegalStateException("the fuser is closed");
            }
            Native.fuse(plan, bracket, labels, alignment, balance, out, gainMap, progress);
        } finally {
            lock.readLock().unlock();
        }
    }

    /**
     * Waits for the calls in progress, then frees the native memory. Closing again does nothing.
     */
    @Override
    public void close() {
        if (lock.getReadHoldCount() > 0) {
            throw new IllegalStateException("a fuser cannot be closed from within its own call");
        }
        lock.writeLock().lock();
        try {
            Native.destroyPlan(plan);
            plan = CLOSED;
        } finally {
            lock.writeLock().unlock();
        }
    }
}
