package org.hdrfuse.capture.sequence;

/** Runs a task later, on the camera's thread. */
public interface Scheduler {
    void after(long millis, Runnable task);
}
