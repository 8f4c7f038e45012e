package org.hdrfuse.camera;

import android.Manifest;
import android.app.Activity;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.PackageManager;
import android.net.Uri;
import android.os.Build;
import android.os.Bundle;
import android.provider.Settings;
import android.view.View;
import android.widget.Button;
import android.widget.ImageView;
import android.widget.Switch;
import android.widget.TextView;

import org.hdrfuse.Settings.Method;
import org.hdrfuse.capture.Failure;
import org.hdrfuse.capture.HdrCamera;
import org.hdrfuse.capture.Picture;

/** The one screen: a preview, a button, and the last picture with its exposures. */
public final class CameraActivity extends Activity implements HdrCamera.Listener {
    private static final String ALBUM = "hdrfuse";

    private HdrCamera camera;
    private ImageView pictureView;
    private TextView status;
    private Switch paper;
    private Button button;

    /** Describes the picture that is shown. */
    private String caption = "";

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.camera);
        camera = new HdrCamera(findViewById(R.id.preview), this);
        pictureView = findViewById(R.id.picture);
        status = findViewById(R.id.status);
        paper = findViewById(R.id.paper);
        button = findViewById(R.id.button);
        pictureView.setOnClickListener(view -> hidePicture());
        // The answer brings onResume, which opens the camera again.
        if (state == null
                && checkSelfPermission(Manifest.permission.CAMERA)
                        != PackageManager.PERMISSION_GRANTED) {
            requestPermissions(new String[] {Manifest.permission.CAMERA}, 0);
        }
    }

    @Override
    protected void onResume() {
        super.onResume();
        open();
    }

    @Override
    protected void onPause() {
        camera.close();
        super.onPause();
    }

    @Override
    public void onReady() {
        offerCapture(caption);
    }

    @Override
    public void onPicture(Picture picture) {
        caption =
                picture.exposures()
                        + (picture.isClamped() ? line(R.string.clamped) : "")
                        + (picture.isLocked() ? "" : line(R.string.no_lock))
                        + line(picture.uri() != null ? R.string.saved : R.string.not_saved);
        pictureView.setImageBitmap(picture.bitmap());
        pictureView.setVisibility(View.VISIBLE);
        if (Build.VERSION.SDK_INT >= 34) {
            getWindow().setColorMode(ActivityInfo.COLOR_MODE_HDR); // shows the gain map
        }
        offerCapture(caption);
    }

    @Override
    public void onFailure(Failure failure) {
        switch (failure) {
            case NO_PERMISSION:
                offer(
                        getString(R.string.no_permission),
                        R.string.open_settings,
                        this::openSettings);
                break;
            case NO_CAMERA:
                offer(getString(R.string.no_camera), R.string.try_again, this::open);
                break;
            case NOT_READY:
                offerCapture(getString(R.string.not_ready));
                break;
            case FRAMES_LOST:
                offerCapture(getString(R.string.frames_lost));
                break;
            case NO_MEMORY:
                offerCapture(getString(R.string.no_memory));
                break;
            case CANCELLED:
                break; // Only leaving the screen cancels, and coming back brings onReady.
        }
    }

    private void open() {
        await(R.string.opening);
        camera.open();
    }

    private void capture() {
        hidePicture();
        await(R.string.hold_still);
        Method method = paper.isChecked() ? Method.PAPER : Method.DETAIL;
        camera.capture(HdrCamera.bestSettings().method(method), ALBUM);
    }

    private void openSettings() {
        Uri app = Uri.fromParts("package", getPackageName(), null);
        startActivity(new Intent(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, app));
    }

    private void hidePicture() {
        caption = "";
        pictureView.setVisibility(View.GONE);
        pictureView.setImageDrawable(null);
        getWindow().setColorMode(ActivityInfo.COLOR_MODE_DEFAULT);
    }

    private String line(int message) {
        return "\n" + getString(message);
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
}
