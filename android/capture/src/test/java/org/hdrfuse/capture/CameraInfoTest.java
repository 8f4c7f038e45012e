package org.hdrfuse.capture;

import static android.hardware.camera2.CameraCharacteristics.LENS_FACING;
import static android.hardware.camera2.CameraCharacteristics.SENSOR_ORIENTATION;
import static android.hardware.camera2.CameraMetadata.LENS_FACING_FRONT;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraManager;
import android.util.Size;

import org.junit.Test;

import java.util.stream.IntStream;

public class CameraInfoTest extends OnFakeDevice {
    private final CameraInfo info = new CameraInfo("0", device.characteristics);

    @Test
    public void sizesKeepTheShapeOfTheLargestThatFitsInMemory() {
        device.offerSizes(
                "8000x6000",
                "4000x3000",
                "2992x2992",
                "3264x2448",
                "1920x1080",
                "1440x1080",
                "1280x720",
                "640x480",
                "320x240");
        assertEquals(
                "[4000x3000, 3264x2448, 1920x1080, 1440x1080, 640x480]",
                info.stillSizes().toString());
        assertEquals(new Size(640, 480), info.previewSize());
    }

    @Test
    public void theTurnFollowsTheSensorAndTheDevice() {
        assertArrayEquals(new int[] {90, 180, 270, 0, 90}, turns());
        device.set(LENS_FACING, LENS_FACING_FRONT);
        device.set(SENSOR_ORIENTATION, 270);
        assertArrayEquals(new int[] {270, 180, 90, 0, 270}, turns());
    }

    @Test
    public void theBackCameraIsPreferred() throws CameraAccessException {
        CameraManager manager = app.getSystemService(CameraManager.class);
        device.set(LENS_FACING, LENS_FACING_FRONT);
        cameras.addCamera("front", device.characteristics);
        assertEquals("front", CameraInfo.choose(manager, null).id);
        cameras.addCamera("rear", new FakeDevice(true).characteristics);
        assertEquals("rear", CameraInfo.choose(manager, null).id);
    }

    private int[] turns() {
        return IntStream.of(10, 80, 200, 270, 350).map(info::uprightDegrees).toArray();
    }
}
