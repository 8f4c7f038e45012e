package org.hdrfuse.capture;

/** Why the camera stopped, or a capture came to nothing. */
public enum Failure {
    /** The app lacks the CAMERA permission. Open the camera again once it has it. */
    NO_PERMISSION,
    /** There is no camera, another app took it, or it broke down. It may be opened again. */
    NO_CAMERA,
    /** The camera is not ready, or is still at work on the last capture. */
    NOT_READY,
    /** The camera kept losing frames, or gave ones that cannot be read. */
    FRAMES_LOST,
    NO_MEMORY,
    /** The capture was cancelled, or the camera closed before it had shot the bracket. */
    CANCELLED
}
