package org.hdrfuse.camera;

import android.Manifest;
import android.app.Activity;
import android.content.Intent;
import android.content.pm.PackageManager;
import android.graphics.Bitmap;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraManager;
import android.hardware.display.DisplayManager;
import android.net.Uri;
import android.os.Bundle;
import android.provider.Settings;
import android.util.Size;
import android.view.Display;
import android.view.OrientationEventListener;
import android.view.SurfaceHolder;
import android.view.View;
import android.widget.Button;
import android.widget.ImageView;
import android.widget.TextView;

/** The one screen: a preview, a button, and the last picture with its exposures. */
public final class CameraActivity extends Activity {
    private PreviewView preview;
    private ImageView picture;
    private TextView status;
    private Button button;
    private Photographer photographer;
    private Tilt tilt;

    /** The camera to show; null while the activity is paused or has none. */
    private CameraInfo camera;

    /** The size of the preview's surface; null while there is none. */
    private Size surfaceSize;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.camera);
        preview = findViewById(R.id.preview);
        picture = findViewById(R.id.picture);
        status = findViewById(R.id.status);
        button = findViewById(R.id.button);
        photographer = new Photographer(this, new Progress());
        tilt = new Tilt();
        preview.getHolder().addCallback(new SurfaceWatcher());
        picture.setOnClickListener(view -> hidePicture());
        // The answer brings onResume, which looks at the permission again.
        if (state == null && !hasPermission()) {
            requestPermissions(new String[] {Manifest.permission.CAMERA}, 0);
        }
    }

    @Override
    protected void onResume() {
        super.onResume();
        tilt.enable();
        start();
    }

    @Override
    protected void onPause() {
        tilt.disable();
        camera = null;
        photographer.close();
        super.onPause();
    }

    private boolean hasPermission() {
        return checkSelfPermission(Manifest.permission.CAMERA) == PackageManager.PERMISSION_GRANTED;
    }

    private void start() {
        if (!hasPermission()) {
            offer(getString(R.string.no_permission), R.string.open_settings, this::openSettings);
            return;
        }
        try {
            camera = CameraInfo.choose(getSystemService(CameraManager.class));
        } catch (CameraAccessException e) {
            camera = null;
        }
        if (camera == null) {
            offerRestart();
            return;
        }
        await(R.string.opening);
        shapePreview(camera.previewSize());
        openIfReady();
    }

    private void shapePreview(Size size) {
        int displayDegrees =
                90
                        * getSystemService(DisplayManager.class)
                                .getDisplay(Display.DEFAULT_DISPLAY)
                                .getRotation();
        double aspect = (double) size.getWidth() / size.getHeight();
        preview.setAspect(camera.uprightDegrees(displayDegrees) % 180 == 0 ? aspect : 1 / aspect);
        preview.getHolder().setFixedSize(size.getWidth(), size.getHeight());
    }

    private void openIfReady() {
        if (camera != null && camera.previewSize().equals(surfaceSize)) {
            photographer.open(camera, preview.getHolder().getSurface());
        }
    }

    private void capture() {
        if (camera != null) {
            hidePicture();
            await(R.string.hold_still);
            photographer.capture(camera.uprightDegrees(tilt.degrees));
        }
    }

    private void openSettings() {
        Uri app = Uri.fromParts("package", getPackageName(), null);
        startActivity(new Intent(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, app));
    }

    private void hidePicture() {
        picture.setVisibility(View.GONE);
        picture.setImageDrawable(null);
    }

    private void await(int message) {
        status.setText(message);
        button.setText(R.string.capture);
        button.setEnabled(false);
    }

    private void offer(String message, int label, Runnable action) {
        status.setText(message);
        button.setText(label);
        button.setOnClickListener(view -> action.run());
        button.setEnabled(true);
    }

    private void offerCapture(String message) {
        offer(message, R.string.capture, this::capture);
    }

    private void offerRestart() {
        offer(getString(R.string.no_camera), R.string.try_again, this::start);
    }

    private final class Progress implements Photographer.Listener {
        /** Describes the last picture. */
        private String caption = "";

        @Override
        public void onReady() {
            offerCapture(picture.getVisibility() == View.VISIBLE ? caption : "");
        }

        @Override
        public void onBroken() {
            offerRestart();
        }

        @Override
        public void onPicture(Bitmap bitmap, String caption) {
            this.caption = caption;
            picture.setImageBitmap(bitmap);
            picture.setVisibility(View.VISIBLE);
            offerCapture(caption);
        }

        @Override
        public void onFailure(int message) {
            offerCapture(getString(message));
        }
    }

    private final class SurfaceWatcher implements SurfaceHolder.Callback {
        @Override
        public void surfaceCreated(SurfaceHolder holder) {}

        @Override
        public void surfaceChanged(SurfaceHolder holder, int format, int width, int height) {
            Size size = new Size(width, height);
            if (!size.equals(surfaceSize)) {
                surfaceSize = size;
                openIfReady();
            }
        }

        @Override
        public void surfaceDestroyed(SurfaceHolder holder) {
            surfaceSize = null;
            photographer.close();
        }
    }

    /** Follows how the device is held, since the screen stays in portrait. */
    private final class Tilt extends OrientationEventListener {
        int degrees;

        Tilt() {
            super(CameraActivity.this);
        }

        @Override
        public void onOrientationChanged(int orientation) {
            if (orientation != ORIENTATION_UNKNOWN) {
                degrees = orientation;
            }
        }
    }
}
