package org.hdrfuse.camera;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.Manifest;
import android.app.Application;
import android.content.ContentValues;
import android.graphics.Bitmap;
import android.graphics.BitmapFactory;
import android.graphics.Color;
import android.graphics.ImageFormat;
import android.hardware.Sensor;
import android.hardware.SensorManager;
import android.hardware.camera2.CameraManager;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.params.TonemapCurve;
import android.media.Image;
import android.media.ImageReader;
import android.net.Uri;
import android.os.StrictMode;
import android.provider.MediaStore;
import android.provider.Settings;
import android.util.Size;
import android.view.View;
import android.widget.Button;
import android.widget.TextView;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Frame;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.YuvRange;
import org.hdrfuse.camera.capture.Scene;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.SensorBuilder;
import org.robolectric.shadows.SensorEventBuilder;
import org.robolectric.shadows.ShadowActivity;
import org.robolectric.shadows.ShadowApplication;
import org.robolectric.shadows.ShadowCameraManager;
import org.robolectric.shadows.ShadowLooper;
import org.robolectric.shadows.ShadowSensorManager;
import org.robolectric.shadows.ShadowSurfaceView.FakeSurfaceHolder;

import java.io.File;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntBinaryOperator;

/** The whole app, from the button to the JPEG, on the framework's classes and the real core. */
@RunWith(RobolectricTestRunner.class)
@GraphicsMode(GraphicsMode.Mode.NATIVE)
@Config(
        sdk = 29,
        shadows = {
            CameraShadows.Device.class,
            CameraShadows.Session.class,
            CameraShadows.Output.class,
            CameraShadows.Reader.class,
            CameraShadows.Pixels.class,
            CameraShadows.Preview.class
        })
public class CameraActivityTest {
    private static final int TICK_MILLIS = 11;

    @Rule public final TemporaryFolder pictures = new TemporaryFolder();

    private final Application app = RuntimeEnvironment.getApplication();
    private final ShadowCameraManager cameras =
            Shadow.extract(app.getSystemService(CameraManager.class));
    private final ShadowApplication system = Shadow.extract(app);
    private FakeDevice device = new FakeDevice(false);
    private FakeMediaStore store;
    private ActivityController<CameraActivity> activity;

    @Before
    public void setUp() {
        // Robolectric reports its own surfaces and descriptors as leaks.
        StrictMode.setVmPolicy(StrictMode.VmPolicy.LAX);
        system.grantPermissions(Manifest.permission.CAMERA);
        store =
                Robolectric.buildContentProvider(FakeMediaStore.class)
                        .create(MediaStore.AUTHORITY)
                        .get();
        store.folder = pictures.getRoot();
    }

    @After
    public void tearDown() {
        if (activity != null) {
            activity.close();
            run(TICK_MILLIS);
        }
        assertFalse(device.open);
    }

    @Test
    public void captureShowsThePictureAndSavesItUpright() {
        launch();
        capture();
        assertTrue(status(), status().matches("(1/\\d+ s[ ·]*){3}\nSaved in Pictures/hdrfuse."));
        assertEquals(View.VISIBLE, find(R.id.picture).getVisibility());
        assertSavedScene();
        assertEquals(0, device.reader.openImages);
        assertFalse(device.focusHeld);
        assertFalse(device.previewRequest.get(CaptureRequest.CONTROL_AWB_LOCK));

        find(R.id.picture).performClick();
        assertEquals(View.GONE, find(R.id.picture).getVisibility());
        capture();
        assertEquals(2, store.entries.size());
    }

    @Test
    public void theBurstFixesEverythingButTime() {
        launch();
        capture();
        assertEquals(4, device.stills.size());
        for (CaptureRequest still : device.stills.subList(1, 4)) {
            assertEquals(Scene.METERED.iso, (int) still.get(CaptureRequest.SENSOR_SENSITIVITY));
            assertTrue(still.get(CaptureRequest.CONTROL_AWB_LOCK));
            assertFalse(still.get(CaptureRequest.CONTROL_ENABLE_ZSL));
            long frameNanos = still.get(CaptureRequest.SENSOR_FRAME_DURATION);
            assertTrue(frameNanos >= still.get(CaptureRequest.SENSOR_EXPOSURE_TIME));
            TonemapCurve curve = still.get(CaptureRequest.TONEMAP_CURVE);
            assertEquals(0.0908, curve.getPoint(TonemapCurve.CHANNEL_GREEN, 21).x, 1e-4);
        }
    }

    @Test
    public void aSidewaysDeviceSavesALandscapePicture() {
        ShadowSensorManager sensors = Shadow.extract(app.getSystemService(SensorManager.class));
        Sensor accelerometer =
                SensorBuilder.newBuilder().setType(Sensor.TYPE_ACCELEROMETER).build();
        sensors.addSensor(accelerometer);
        launch();
        float[] rightEdgeUp = {SensorManager.GRAVITY_EARTH, 0, 0};
        sensors.sendSensorEventToListeners(
                SensorEventBuilder.newBuilder(accelerometer, rightEdgeUp).build());
        capture();
        assertEquals(Scene.WIDTH, savedPicture().getWidth());
        assertShowsScene(savedPicture()::getPixel);
    }

    @Test
    public void aLegacyDeviceUsesCompensation() {
        device = new FakeDevice(true);
        launch();
        capture();
        assertTrue(status(), status().matches("-3.0 EV .* \\+3.0 EV\nAn exposure was held .*\n.*"));
        assertTrue(device.stills.get(1).get(CaptureRequest.CONTROL_AE_LOCK));
        assertSavedScene();
    }

    @Test
    public void failedStillsAndLostBuffersAreTakenAgain() {
        device.failedStills.add(1);
        device.lostBuffers.add(3);
        launch();
        button().performClick();
        run(2000); // less than any timeout
        assertEquals(6, device.stills.size());
        assertSavedScene();
    }

    @Test
    public void aCameraThatKeepsFailingIsReported() {
        device.failedStills.addAll(List.of(0, 1, 2));
        launch();
        capture();
        assertEquals(app.getString(R.string.frames_lost), status());
        assertTrue(store.entries.isEmpty());
    }

    @Test
    public void pausingInMidCaptureReleasesTheCamera() {
        launch();
        button().performClick();
        runUntil(() -> device.reader.openImages == 2);
        activity.pause();
        run(10_000);
        assertFalse(device.open);
        assertEquals(0, device.reader.openImages);
        assertTrue(store.entries.isEmpty());

        activity.resume();
        runUntil(button()::isEnabled);
        capture();
        assertSavedScene();
    }

    @Test
    public void refusedPermissionLeadsToTheSettings() {
        system.denyPermissions(Manifest.permission.CAMERA);
        launch();
        String[] asked =
                Shadow.<ShadowActivity>extract(activity.get())
                        .getLastRequestedPermission()
                        .requestedPermissions;
        assertEquals(List.of(Manifest.permission.CAMERA), List.of(asked));
        assertEquals(app.getString(R.string.no_permission), status());
        assertFalse(device.open);

        system.clearNextStartedActivities();
        button().performClick();
        String action = system.getNextStartedActivity().getAction();
        assertEquals(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, action);

        system.grantPermissions(Manifest.permission.CAMERA);
        activity.pause().resume();
        runUntil(button()::isEnabled);
        capture();
        assertSavedScene();
    }

    @Test
    public void aCameraTakenAwayInMidCaptureCanBeOpenedAgain() {
        launch();
        button().performClick();
        runUntil(() -> device.reader.openImages == 1);
        cameras.triggerDisconnect();
        runUntil(button()::isEnabled);
        assertEquals(app.getString(R.string.no_camera), status());

        button().performClick();
        runUntil(button()::isEnabled);
        capture();
        assertSavedScene();
    }

    @Test
    public void aRefusedSizeOfStillGivesWayToASmallerOne() {
        device.offerSizes(new Size(4000, 3000), new Size(Scene.WIDTH, Scene.HEIGHT));
        device.refusedConfigurations = 1;
        launch();
        assertEquals(Scene.WIDTH, device.reader.real.getWidth());
        assertEquals("Capture", button().getText().toString());
    }

    @Test
    public void aDeviceWithoutACameraSaysSo() {
        activity = Robolectric.buildActivity(CameraActivity.class).setup();
        assertEquals(app.getString(R.string.no_camera), status());
    }

    @Test
    public void aPictureThatCannotBeSavedIsShownAndLeavesNoEntry() {
        store.folder = new File(pictures.getRoot(), "missing");
        launch();
        capture();
        assertTrue(status(), status().endsWith(app.getString(R.string.not_saved)));
        assertEquals(View.VISIBLE, find(R.id.picture).getVisibility());
        assertTrue(store.entries.isEmpty());
    }

    @Test
    public void theFrameOfAClosedImageThrows() {
        try (ImageReader reader =
                ImageReader.newInstance(Scene.WIDTH, Scene.HEIGHT, ImageFormat.YUV_420_888, 1)) {
            device.reader.queue(1, Scene.photograph(Scene.METERED, 0));
            Image image = reader.acquireNextImage();
            Frame frame = AndroidFrames.of(image, YuvRange.FULL);
            assertTrue(Hdrfuse.selectExposures(frame, 1).needsBracket());
            assertThrows(IllegalArgumentException.class, () -> AndroidFrames.toBitmap(frame));
            image.close();
            assertThrows(IllegalStateException.class, () -> Hdrfuse.selectExposures(frame, 1));
        }
    }

    private void launch() {
        cameras.addCamera("0", device.characteristics);
        activity = Robolectric.buildActivity(CameraActivity.class).setup();
        PreviewView preview = activity.get().findViewById(R.id.preview);
        ((FakeSurfaceHolder) preview.getHolder()).emitSurfaceChanged(0, Scene.WIDTH, Scene.HEIGHT);
        runUntil(button()::isEnabled);
    }

    private void capture() {
        button().performClick();
        assertFalse(button().isEnabled());
        runUntil(button()::isEnabled);
    }

    private void runUntil(BooleanSupplier condition) {
        for (int millis = 0; !condition.getAsBoolean(); millis += TICK_MILLIS) {
            assertTrue("still waiting; the screen says: " + status(), millis < 30_000);
            run(TICK_MILLIS);
        }
    }

    private void run(int millis) {
        for (int passed = 0; passed < millis; passed += TICK_MILLIS) {
            Shadow.<ShadowLooper>extract(Photographer.workerLooper())
                    .idleFor(Duration.ofMillis(TICK_MILLIS));
            ShadowLooper.idleMainLooper();
        }
    }

    private Bitmap savedPicture() {
        assertEquals(1, store.entries.size());
        Uri uri = store.entries.keySet().iterator().next();
        ContentValues entry = store.entries.get(uri);
        assertEquals(0, (int) entry.getAsInteger(MediaStore.Images.Media.IS_PENDING));
        BitmapFactory.Options found = new BitmapFactory.Options();
        Bitmap picture = BitmapFactory.decodeFile(store.fileOf(uri).getPath(), found);
        assertEquals("image/jpeg", found.outMimeType);
        return picture;
    }

    /** The sensor lies at 90 degrees, so the scene's left edge is at the top. */
    private void assertSavedScene() {
        Bitmap saved = savedPicture();
        assertEquals(
                new Size(Scene.HEIGHT, Scene.WIDTH), new Size(saved.getWidth(), saved.getHeight()));
        assertShowsScene((x, y) -> saved.getPixel(Scene.HEIGHT - 1 - y, x));
    }

    /** A bitmap is RGBA on a device but BGRA in Robolectric, which swaps red and blue. */
    private static void assertShowsScene(IntBinaryOperator saved) {
        ByteBuffer red = ByteBuffer.allocate(4);
        Bitmap.createBitmap(new int[] {Color.RED}, 1, 1, Bitmap.Config.ARGB_8888)
                .copyPixelsToBuffer(red);
        boolean swapped = red.get(0) == 0;
        Scene.assertShownBy(
                swapped ? (x, y) -> Integer.reverseBytes(saved.applyAsInt(x, y)) >> 8 : saved);
    }

    private View find(int id) {
        return activity.get().findViewById(id);
    }

    private Button button() {
        return (Button) find(R.id.button);
    }

    private String status() {
        return ((TextView) find(R.id.status)).getText().toString();
    }
}
