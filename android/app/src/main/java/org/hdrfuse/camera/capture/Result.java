package org.hdrfuse.camera.capture;

/** What the camera says that it did for a frame, which need not be what it was asked. */
public final class Result {
    final long timestamp;
    final SensorSettings sensor;
    final boolean locked;
    final boolean adjusting;

    /**
     * @param locked focus and white balance are held, as far as this camera can hold them
     * @param adjusting automatic exposure is still on its way
     */
    public Result(long timestamp, SensorSettings sensor, boolean locked, boolean adjusting) {
        this.timestamp = timestamp;
        this.sensor = sensor;
        this.locked = locked;
        this.adjusting = adjusting;
    }
}
