package org.hdrfuse;

/** Follows a long call, and can cancel it. */
@FunctionalInterface
public interface Progress {
    /**
     * Runs on the calling thread, as the work starts and then about every 20 ms. Whatever it throws
     * ends the call too, and comes out of it.
     *
     * @param done the share of the work, from 0 to 1
     * @return false to end the call with a {@link java.util.concurrent.CancellationException}
     */
    boolean keepGoing(double done);
}
