package org.hdrfuse.capture.sequence;

/** What the camera says that it did for a frame, which need not be what it was asked. */
public final class Result {
    final long timestamp;
    final SensorSettings sensor;
    final boolean locked;
    final boolean adjusting;
    final int mainsHertz;

    /**
     * @param locked focus and white balance are held, as far as this camera can hold them
     * @param adjusting automatic exposure is still on its way
     * @param mainsHertz the frequency of the mains if the light flickers with it, else 0
     */
    public Result(
            long timestamp,
            SensorSettings sensor,
            boolean locked,
            boolean adjusting,
            int mainsHertz) {
        this.timestamp = timestamp;
        this.sensor = sensor;
        this.locked = locked;
        this.adjusting = adjusting;
        this.mainsHertz = mainsHertz;
    }
}
