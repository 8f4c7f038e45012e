package org.hdrfuse.capture;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import android.graphics.Bitmap;
import android.graphics.Color;
import android.graphics.Gainmap;
import android.hardware.Sensor;
import android.hardware.SensorManager;
import android.hardware.camera2.CameraMetadata;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.params.TonemapCurve;
import android.media.ExifInterface;
import android.provider.MediaStore;
import android.util.Size;

import org.hdrfuse.Alignment;
import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.GainMap;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.capture.FakeDevice.Quirk;
import org.junit.After;
import org.junit.Test;
import org.robolectric.annotation.Config;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.SensorBuilder;
import org.robolectric.shadows.SensorEventBuilder;
import org.robolectric.shadows.ShadowBuild;
import org.robolectric.shadows.ShadowSensorManager;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

public class HdrCameraTest extends OnFakeDevice implements HdrCamera.Listener {
    private static final String READY = "ready";

    /** What the listener has heard and the test has not yet looked at. */
    private final Deque<Object> heard = new ArrayDeque<>();

    private PreviewView preview;
    private HdrCamera camera;

    @Override
    public void onReady() {
        heard.add(READY);
    }

    @Override
    public void onPicture(Picture picture) {
        heard.add(picture);
    }

    @Override
    public void onFailure(Failure failure) {
        heard.add(failure);
    }

    @After
    public void nothingMoreIsHeard() {
        camera.close();
        run(100);
        assertEquals(List.of(), List.copyOf(heard));
    }

    @Test
    public void aCaptureIsSavedInItsAlbumAndLeavesTheCameraAsItWas() {
        Picture picture = openAndCapture();
        assertSavedScene();
        assertEquals(
                "Pictures/Trips",
                store.entries.get(picture.uri()).get(MediaStore.Images.Media.RELATIVE_PATH));
        assertTrue(picture.isLocked());
        assertFalse(picture.isClamped());
        assertCameraIsIdle();
    }

    @Test
    public void withoutAnAlbumNothingIsSaved() {
        open();
        camera.capture(HdrCamera.bestSettings(), null);
        assertNull(((Picture) next()).uri());
        assertTrue(store.entries.isEmpty());
    }

    @Test
    public void theJpegTellsItsDateDeviceAndExposure() throws IOException {
        ShadowBuild.setManufacturer("Acme");
        ShadowBuild.setModel("Pocket 3");
        openAndCapture();
        ExifInterface exif = new ExifInterface(savedFile());
        OffsetDateTime taken =
                OffsetDateTime.parse(
                        exif.getAttribute("DateTimeOriginal")
                                + exif.getAttribute("OffsetTimeOriginal"),
                        DateTimeFormatter.ofPattern("yyyy:MM:dd HH:mm:ssxxx"));
        assertEquals(0, Duration.between(taken, OffsetDateTime.now()).abs().toHours());
        assertEquals("Acme", exif.getAttribute("Make"));
        assertEquals("Pocket 3", exif.getAttribute("Model"));
        assertEquals("hdrfuse " + Hdrfuse.version(), exif.getAttribute("Software"));
        assertEquals(nanosOfStill(2) / 1e9, exif.getAttributeDouble("ExposureTime", 0), 1e-6);
        assertEquals(300, exif.getAttributeInt("ISOSpeedRatings", 0));
        assertEquals(1.8, exif.getAttributeDouble("FNumber", 0), 0);
        assertEquals(ExifInterface.ORIENTATION_NORMAL, exif.getAttributeInt("Orientation", 0));
    }

    /** Robolectric's JPEG encoder leaves a gain map out, so this looks at what it is given. */
    @Test
    @Config(sdk = 35)
    public void theGainMapIsCroppedAndTurnedWithThePicture() {
        device.shiftOfStill = number -> number == 3 ? 5 : 0;
        Bitmap picture = openAndCapture().bitmap();
        Gainmap gainmap = picture.getGainmap();
        Bitmap map = gainmap.getGainmapContents();
        assertEquals(
                new Size(picture.getWidth(), picture.getHeight()),
                new Size(4 * map.getWidth(), 4 * map.getHeight()));
        assertEquals(8, gainmap.getRatioMax()[1], 1e-5);
        assertEquals(8, gainmap.getDisplayRatioForFullHdr(), 1e-5);
        List<Frame> burst = device.photos.subList(1, 4);
        Alignment alignment = Hdrfuse.align(burst, 1, 0);
        GainMap lying = gainMapOf(burst, alignment);
        int left = (alignment.commonArea().left + 3) / 4;
        int bottom = (alignment.commonArea().top + 3) / 4 + map.getWidth() - 1;
        assertEquals(2, left);
        assertTrue(
                "the window gains",
                IntStream.range(0, lying.height())
                        .anyMatch(y -> lying.stops(lying.width() - 1, y) > 0));
        for (int y = 0; y < map.getHeight(); y++) {
            for (int x = 0; x < map.getWidth(); x++) {
                int expected = lying.plane().get(left + y, bottom - x);
                assertEquals(expected, Color.green(map.getPixel(x, y)));
            }
        }
    }

    /**
     * An Ultra HDR file has XMP, then segments whose offsets lead past its end to a second JPEG.
     */
    @Test
    public void addingExifKeepsWhatAGainMapNeeds() throws IOException {
        Picture picture = openAndCapture();
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        picture.bitmap().compress(Bitmap.CompressFormat.JPEG, 90, encoded);
        String plain = encoded.toString(ISO_8859_1);
        String xmp = segment(0xE1, "http://ns.adobe.com/xap/1.0/\0<x:xmpmeta/>");
        String fromOffsets = segment(0xE2, "MPF\0offsets") + plain.substring(2) + plain;
        File file = folder.newFile();
        Files.write(
                file.toPath(), (plain.substring(0, 2) + xmp + fromOffsets).getBytes(ISO_8859_1));

        picture.exif.addTo(file);
        String tagged = new String(Files.readAllBytes(file.toPath()), ISO_8859_1);
        assertTrue(
                tagged.contains("Exif\0\0")
                        && tagged.contains(xmp)
                        && tagged.endsWith(fromOffsets));
    }

    @Test
    public void theBurstFixesEverythingButTime() {
        openAndCapture();
        assertEquals(4, device.stills.size());
        for (CaptureRequest still : device.stills.subList(1, 4)) {
            assertEquals(Scene.METERED.iso, (int) still.get(CaptureRequest.SENSOR_SENSITIVITY));
            assertTrue(still.get(CaptureRequest.CONTROL_AWB_LOCK));
            assertFalse(still.get(CaptureRequest.CONTROL_ENABLE_ZSL));
            assertEquals(
                    CameraMetadata.LENS_OPTICAL_STABILIZATION_MODE_ON,
                    (int) still.get(CaptureRequest.LENS_OPTICAL_STABILIZATION_MODE));
            long frameNanos = still.get(CaptureRequest.SENSOR_FRAME_DURATION);
            assertTrue(frameNanos >= still.get(CaptureRequest.SENSOR_EXPOSURE_TIME));
            TonemapCurve curve = still.get(CaptureRequest.TONEMAP_CURVE);
            assertEquals(0.2293, curve.getPoint(TonemapCurve.CHANNEL_GREEN, 16).x, 1e-4);
        }
    }

    @Test
    public void aLongToneCurveThatWouldLowerWhiteIsNotSent() {
        assertUnharmedBy(Quirk.LONG_CURVE_LOWERS_WHITE);
    }

    @Test
    public void thePhonesOwnHdrIsNotCalledUp() {
        assertUnharmedBy(Quirk.OWN_HDR_FOR_STILLS);
    }

    @Test
    public void whiteBalanceIsNotLeftToTheManualTemplate() {
        assertUnharmedBy(Quirk.CAST_WITHOUT_WHITE_BALANCE);
    }

    @Test
    public void slowProcessingDoesNotStretchTheBurst() {
        device.quirks.add(Quirk.SLOW_HIGH_QUALITY);
        openAndCapture();
        assertEquals(
                2 * FakeDevice.FRAME_MILLIS, device.stillMillis.get(3) - device.stillMillis.get(1));
    }

    @Test
    public void aSlowFullSizeIsUsedAtItsOwnFrameRate() {
        Size full = new Size(4000, 3000);
        device.offer(Map.of(full, 100_000_000L, FakeDevice.SCENE, FakeDevice.FRAME_NANOS));
        openAndCapture();
        assertEquals(full, device.reader.size());
        assertEquals(4, device.stills.size());
        assertEquals(
                100_000_000, (long) device.stills.get(1).get(CaptureRequest.SENSOR_FRAME_DURATION));
    }

    @Test
    public void aRefusedFullSizeGivesWayToThatOfVideo() {
        device.offerSizes(
                "4000x3000", "3840x2160", "1920x1080", "1440x1080", FakeDevice.SCENE.toString());
        device.largestStill = new Size(3840, 2160);
        open();
        assertEquals(device.largestStill, device.reader.size());
    }

    @Test
    public void underMainsLightTheLongTimeIsWholePulses() {
        open();
        device.flicker = CameraMetadata.STATISTICS_SCENE_FLICKER_50HZ;
        capture();
        device.flicker = CameraMetadata.STATISTICS_SCENE_FLICKER_60HZ;
        capture();
        assertEquals(0, Math.IEEEremainder(nanosOfStill(3) * 100e-9, 1), 1e-6);
        assertEquals(0, Math.IEEEremainder(nanosOfStill(7) * 120e-9, 1), 1e-6);
    }

    @Test
    public void aSidewaysDeviceSavesALandscapePicture() {
        ShadowSensorManager sensors = Shadow.extract(app.getSystemService(SensorManager.class));
        Sensor accelerometer =
                SensorBuilder.newBuilder().setType(Sensor.TYPE_ACCELEROMETER).build();
        sensors.addSensor(accelerometer);
        open();
        float[] rightEdgeUp = {SensorManager.GRAVITY_EARTH, 0, 0};
        sensors.sendSensorEventToListeners(
                SensorEventBuilder.newBuilder(accelerometer, rightEdgeUp).build());
        capture();
        assertEquals(Scene.WIDTH, savedPicture().getWidth());
        Scene.assertShownBy(savedPicture()::getPixel);
    }

    @Test
    public void failedStillsAndLostBuffersAreTakenAgain() {
        device.failedStills.add(1);
        device.lostBuffers.add(3);
        open();
        press();
        run(2000); // less than any timeout
        assertTrue(heard.remove() instanceof Picture);
        assertEquals(6, device.stills.size());
        assertSavedScene();
    }

    @Test
    public void theCameraStopsBeforeItsSurfaceGoesWithoutWaitingForFusion() {
        device.quirks.add(Quirk.SLOW_TO_CLOSE);
        open();
        shootWithoutFusing();
        Shadow.<CameraShadows.Preview>extract(preview).destroySurface();
        assertFalse(device.open);
        assertFalse(device.reader.closed);

        fusionThread().unPause();
        assertTrue(next() instanceof Picture);
        assertSavedScene();
        assertTrue(device.reader.closed);
        createSurface(preview);
        assertEquals(READY, next());
    }

    @Test
    public void aCaptureCanBeCancelledAsItIsShot() {
        open();
        press();
        runUntil(() -> device.reader.openImages == 2);
        assertCancels();
    }

    @Test
    public void aCaptureCanBeCancelledAsItIsFused() {
        open();
        shootWithoutFusing();
        assertCancels();
    }

    @Test
    public void everyPressIsAnswered() {
        create();
        press();
        assertEquals(Failure.NOT_READY, next());
        createSurface(preview);
        camera.open();
        assertEquals(READY, next());
        press();
        press();
        assertEquals(Failure.NOT_READY, next());
        camera.close();
        assertEquals(Failure.CANCELLED, next());
    }

    @Test
    public void aSurfaceThatIsThereAlreadyIsUsed() {
        create();
        createSurface(preview);
        camera = new HdrCamera(preview, this);
        camera.open();
        assertEquals(READY, next());
    }

    @Test
    public void aCameraCanBeNamed() {
        create();
        createSurface(preview);
        camera.open("7");
        assertEquals(Failure.NO_CAMERA, next());
        camera.open("0");
        assertEquals(READY, next());
    }

    @Test
    public void aWrongSettingThrowsBeforeAnythingIsShot() {
        open();
        assertThrows(
                IllegalArgumentException.class,
                () -> camera.capture(HdrCamera.bestSettings().contrast(2), null));
        run(1000);
        assertTrue(device.stills.isEmpty());
    }

    private void assertUnharmedBy(Quirk quirk) {
        Bitmap sound = openAndCapture().bitmap();
        device.quirks.add(quirk);
        assertTrue(sound.sameAs(capture().bitmap()));
        assertEquals(8, device.stills.size());
    }

    private void assertCancels() {
        camera.cancel();
        run(100);
        fusionThread().unPause();
        assertEquals(Failure.CANCELLED, next());
        run(10_000);
        assertCameraIsIdle();
        capture();
        assertSavedScene();
    }

    private void assertCameraIsIdle() {
        assertEquals(0, device.reader.openImages);
        assertFalse(device.focusHeld);
        assertFalse(device.previewRequest.get(CaptureRequest.CONTROL_AWB_LOCK));
    }

    private GainMap gainMapOf(List<Frame> burst, Alignment alignment) {
        GainMap map = new GainMap(Scene.WIDTH, Scene.HEIGHT);
        map.times(nanosOfStill(1) / 1e9, nanosOfStill(2) / 1e9, nanosOfStill(3) / 1e9);
        Frame out = Frame.allocateRgba(Scene.WIDTH, Scene.HEIGHT);
        try (Fuser fuser = new Fuser(Scene.WIDTH, Scene.HEIGHT, 3, HdrCamera.bestSettings())) {
            fuser.fuse(burst, null, alignment, out, map, null);
        }
        return map;
    }

    private static String segment(int marker, String body) {
        return new String(new char[] {0xFF, (char) marker, 0, (char) (body.length() + 2)}) + body;
    }

    private long nanosOfStill(int number) {
        return device.stills.get(number).get(CaptureRequest.SENSOR_EXPOSURE_TIME);
    }

    private void create() {
        cameras.addCamera("0", device.characteristics);
        preview = new PreviewView(app);
        camera = new HdrCamera(preview, this);
    }

    private void open() {
        create();
        camera.open();
        createSurface(preview);
        assertEquals(READY, next());
    }

    private void press() {
        camera.capture(HdrCamera.bestSettings(), "Trips");
    }

    private void shootWithoutFusing() {
        fusionThread().pause();
        press();
        runUntil(() -> !fusionThread().isIdle());
    }

    private Picture capture() {
        press();
        return (Picture) next();
    }

    private Picture openAndCapture() {
        open();
        return capture();
    }

    private Object next() {
        runUntil(() -> !heard.isEmpty());
        return heard.remove();
    }
}
