package org.hdrfuse.camera;

import static android.hardware.camera2.CameraCharacteristics.LENS_FACING;
import static android.hardware.camera2.CameraCharacteristics.SENSOR_ORIENTATION;
import static android.hardware.camera2.CameraMetadata.LENS_FACING_FRONT;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraManager;
import android.util.Size;

import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowCameraManager;

import java.util.stream.IntStream;
import java.util.stream.Stream;

@RunWith(RobolectricTestRunner.class)
@GraphicsMode(GraphicsMode.Mode.NATIVE)
@Config(sdk = 29)
public class CameraInfoTest {
    private final FakeDevice device = new FakeDevice(false);
    private final CameraInfo info = new CameraInfo("0", device.characteristics);

    @Test
    public void sizesKeepTheShapeOfTheLargestThatFitsInMemory() {
        device.offerSizes(
                Stream.of("8000x6000", "4000x3000", "1920x1080", "1440x1080", "1280x720", "640x480")
                        .map(Size::parseSize)
                        .toArray(Size[]::new));
        assertEquals("[4000x3000, 1440x1080, 640x480]", info.stillSizes().toString());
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
        CameraManager manager =
                RuntimeEnvironment.getApplication().getSystemService(CameraManager.class);
        ShadowCameraManager cameras = Shadow.extract(manager);
        device.set(LENS_FACING, LENS_FACING_FRONT);
        cameras.addCamera("front", device.characteristics);
        assertEquals("front", CameraInfo.choose(manager).id);
        cameras.addCamera("rear", new FakeDevice(true).characteristics);
        assertEquals("rear", CameraInfo.choose(manager).id);
    }

    private int[] turns() {
        return IntStream.of(10, 80, 200, 270, 350).map(info::uprightDegrees).toArray();
    }
}
