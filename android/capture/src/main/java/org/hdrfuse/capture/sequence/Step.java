package org.hdrfuse.capture.sequence;

/** A wait for the camera. It ends once: by itself, by a timeout, or by being cancelled. */
interface Step {
    /** Goes on with whatever has arrived. */
    void timeOut();

    /** Gives back what has arrived, and does not go on. */
    void cancel();
}
