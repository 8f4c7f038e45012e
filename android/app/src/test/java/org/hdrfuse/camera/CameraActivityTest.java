package org.hdrfuse.camera;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import android.Manifest;
import android.content.pm.ActivityInfo;
import android.graphics.Bitmap;
import android.graphics.drawable.BitmapDrawable;
import android.hardware.camera2.CaptureRequest;
import android.os.Build;
import android.provider.Settings;
import android.view.View;
import android.widget.Button;
import android.widget.ImageView;
import android.widget.TextView;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.Settings.Method;
import org.hdrfuse.capture.FakeDevice;
import org.hdrfuse.capture.HdrCamera;
import org.hdrfuse.capture.OnFakeDevice;
import org.hdrfuse.capture.Scene;
import org.junit.After;
import org.junit.Test;
import org.robolectric.Robolectric;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowActivity;

import java.io.File;
import java.util.List;

/** The whole app, from the button to the JPEG. */
public class CameraActivityTest extends OnFakeDevice {
    private ActivityController<CameraActivity> activity;

    @After
    public void leave() {
        activity.close();
    }

    @Test
    public void captureShowsThePictureAndSavesItUpright() {
        launch();
        capture();
        assertTrue(status(), status().matches("(1/\\d+ s[ ·]*){3}\nSaved in Pictures/hdrfuse."));
        assertEquals(View.VISIBLE, find(R.id.picture).getVisibility());
        assertSavedScene();
        assertEquals(Build.VERSION.SDK_INT >= 34, windowIsHdr());

        find(R.id.picture).performClick();
        assertFalse(windowIsHdr());
        assertEquals(View.GONE, find(R.id.picture).getVisibility());
        capture();
        assertEquals(2, store.entries.size());
    }

    @Test
    public void theMethodIsDetailUnlessTheSwitchSaysPaper() {
        launch();
        capture();
        assertShowsTheBurstFusedBy(Method.DETAIL);
        find(R.id.paper).performClick();
        capture();
        assertShowsTheBurstFusedBy(Method.PAPER);
    }

    @Test
    public void aCameraThatNeverFocusesStillGivesAPictureAndSaysSo() {
        device.quirks.add(FakeDevice.Quirk.NEVER_FOCUSES);
        launch();
        capture();
        assertTrue(status(), status().contains(app.getString(R.string.no_lock)));
        assertSavedScene();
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
    public void aDeviceWithoutACameraSaysSo() {
        activity = Robolectric.buildActivity(CameraActivity.class).setup();
        runUntil(button()::isEnabled);
        assertEquals(app.getString(R.string.no_camera), status());
    }

    @Test
    public void aPictureThatCannotBeSavedIsShownAndLeavesNoEntry() {
        store.folder = new File(folder.getRoot(), "missing");
        launch();
        capture();
        assertTrue(status(), status().endsWith(app.getString(R.string.not_saved)));
        assertEquals(View.VISIBLE, find(R.id.picture).getVisibility());
        assertTrue(store.entries.isEmpty());
    }

    private void launch() {
        cameras.addCamera("0", device.characteristics);
        activity = Robolectric.buildActivity(CameraActivity.class).setup();
        createSurface(activity.get().findViewById(R.id.preview));
        runUntil(button()::isEnabled);
    }

    private void capture() {
        button().performClick();
        assertFalse(button().isEnabled());
        runUntil(button()::isEnabled);
    }

    private void assertShowsTheBurstFusedBy(Method method) {
        List<Frame> burst = device.photos.subList(device.photos.size() - 3, device.photos.size());
        Frame expected = Frame.allocateRgba(Scene.WIDTH, Scene.HEIGHT);
        try (Fuser fuser =
                new Fuser(Scene.WIDTH, Scene.HEIGHT, 3, HdrCamera.bestSettings().method(method))) {
            fuser.fuse(burst, null, Hdrfuse.align(burst, 1, 0), expected);
        }
        Bitmap lying = AndroidFrames.toBitmap(expected);
        Bitmap shown =
                ((BitmapDrawable) ((ImageView) find(R.id.picture)).getDrawable()).getBitmap();
        for (int y = 0; y < Scene.HEIGHT; y += 7) {
            for (int x = 0; x < Scene.WIDTH; x += 7) {
                assertEquals(lying.getPixel(x, y), shown.getPixel(Scene.HEIGHT - 1 - y, x));
            }
        }
    }

    private boolean windowIsHdr() {
        return activity.get().getWindow().getColorMode() == ActivityInfo.COLOR_MODE_HDR;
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
