package org.hdrfuse.capture;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import android.Manifest;
import android.app.Application;
import android.content.ContentValues;
import android.graphics.Bitmap;
import android.graphics.BitmapFactory;
import android.hardware.camera2.CameraManager;
import android.net.Uri;
import android.os.StrictMode;
import android.provider.MediaStore;
import android.util.Size;

import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.robolectric.Robolectric;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowApplication;
import org.robolectric.shadows.ShadowCameraManager;
import org.robolectric.shadows.ShadowLooper;

import java.io.File;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * The ground for tests on the framework's classes, the real core and a {@link FakeDevice}. Each API
 * level needs a JVM of its own, because only one class loader can have the JNI library.
 */
@RunWith(RobolectricTestRunner.class)
@GraphicsMode(GraphicsMode.Mode.NATIVE)
@Config(
        sdk = {29, 35},
        shadows = {
            CameraShadows.Device.class,
            CameraShadows.Session.class,
            CameraShadows.Output.class,
            CameraShadows.Reader.class,
            CameraShadows.Pixels.class,
            CameraShadows.Preview.class,
            CopyableGainmap.class
        })
public abstract class OnFakeDevice {
    private static final int TICK_MILLIS = 11;

    @Rule public final TemporaryFolder folder = new TemporaryFolder();

    protected final Application app = RuntimeEnvironment.getApplication();
    protected final ShadowApplication system = Shadow.extract(app);
    protected final ShadowCameraManager cameras =
            Shadow.extract(app.getSystemService(CameraManager.class));
    protected FakeDevice device = new FakeDevice(false);
    protected FakeMediaStore store;

    @Before
    public void setUpTheSystem() {
        // Robolectric reports its own surfaces and descriptors as leaks.
        StrictMode.setVmPolicy(StrictMode.VmPolicy.LAX);
        system.grantPermissions(Manifest.permission.CAMERA);
        store =
                Robolectric.buildContentProvider(FakeMediaStore.class)
                        .create(MediaStore.AUTHORITY)
                        .get();
        store.folder = folder.getRoot();
    }

    /** Runs after the test's own clean-up. */
    @After
    public void nothingIsLeftBehind() {
        run(TICK_MILLIS);
        assertFalse(device.open);
        assertTrue(device.reader == null || device.reader.closed);
        assertEquals(0, app.getCacheDir().list().length);
    }

    /** A test may pause it, to hold a capture between shooting and fusing. */
    protected static ShadowLooper fusionThread() {
        return Shadow.extract(Photographer.looper(Photographer.FUSION_THREAD));
    }

    protected static void run(int millis) {
        ShadowLooper cameraThread = Shadow.extract(Photographer.looper(Photographer.CAMERA_THREAD));
        for (int passed = 0; passed < millis; passed += TICK_MILLIS) {
            cameraThread.idleFor(Duration.ofMillis(TICK_MILLIS));
            if (!fusionThread().isPaused()) {
                fusionThread().idle();
            }
            cameraThread.idle();
            ShadowLooper.idleMainLooper();
        }
    }

    protected static void runUntil(BooleanSupplier condition) {
        for (int millis = 0; !condition.getAsBoolean(); millis += TICK_MILLIS) {
            assertTrue("still waiting", millis < 30_000);
            run(TICK_MILLIS);
        }
    }

    protected static void createSurface(PreviewView preview) {
        Shadow.<CameraShadows.Preview>extract(preview).createSurface();
    }

    /** Returns the file of the gallery's only entry, which must be published. */
    protected File savedFile() {
        assertEquals(1, store.entries.size());
        Uri uri = store.entries.keySet().iterator().next();
        ContentValues entry = store.entries.get(uri);
        assertEquals(0, (int) entry.getAsInteger(MediaStore.Images.Media.IS_PENDING));
        return store.fileOf(uri);
    }

    protected Bitmap savedPicture() {
        BitmapFactory.Options found = new BitmapFactory.Options();
        Bitmap picture = BitmapFactory.decodeFile(savedFile().getPath(), found);
        assertEquals("image/jpeg", found.outMimeType);
        return picture;
    }

    /** The sensor lies at 90 degrees, so the scene's left edge is at the top. */
    protected void assertSavedScene() {
        Bitmap saved = savedPicture();
        assertEquals(
                new Size(Scene.HEIGHT, Scene.WIDTH), new Size(saved.getWidth(), saved.getHeight()));
        Scene.assertShownBy((x, y) -> saved.getPixel(Scene.HEIGHT - 1 - y, x));
    }
}
