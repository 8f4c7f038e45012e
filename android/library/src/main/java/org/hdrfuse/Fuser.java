package org.hdrfuse;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Tables and native scratch memory for fusing brackets of one size. Several threads may use one
 * fuser at once. Only {@link #close} frees it.
 */
public final class Fuser implements AutoCloseable {
    private static final long CLOSED = 0;

    /** Calls share the plan; closing takes it alone. */
    private final ReadWriteLock lock = new ReentrantReadWriteLock();

    private final int count;
    private long plan;

    public Fuser(int width, int height, int count, Settings settings) {
        plan =
                Native.createPlan(
                        width, height, count, Objects.requireNonNull(settings, "settings"));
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
    public void fuse(List<Frame> frames, Plane labels, Alignment alignment, Frame out) {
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
            Native.fuse(plan, bracket, labels, alignment, out);
        } finally {
            lock.readLock().unlock();
        }
    }

    /**
     * Waits for the calls in progress, then frees the native memory. Closing again does nothing.
     */
    @Override
    public void close() {
        lock.writeLock().lock();
        try {
            Native.destroyPlan(plan);
            plan = CLOSED;
        } finally {
            lock.writeLock().unlock();
        }
    }
}
