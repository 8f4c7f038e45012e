package org.hdrfuse.capture;

import android.content.Context;
import android.hardware.display.DisplayManager;
import android.util.AttributeSet;
import android.util.Size;
import android.view.Display;
import android.view.SurfaceView;

import org.jspecify.annotations.Nullable;

/** A surface that fills as much of its space as it can without stretching the picture. */
public final class PreviewView extends SurfaceView {
    /** The width over the height, as the picture appears on the screen. */
    private double aspect = 3.0 / 4;

    public PreviewView(Context context) {
        super(context);
    }

    public PreviewView(Context context, @Nullable AttributeSet attributes) {
        super(context, attributes);
    }

    void shapeFor(CameraInfo camera) {
        DisplayManager displays = getContext().getSystemService(DisplayManager.class);
        int displayDegrees = 90 * displays.getDisplay(Display.DEFAULT_DISPLAY).getRotation();
        Size size = camera.previewSize();
        double lying = (double) size.getWidth() / size.getHeight();
        aspect = camera.uprightDegrees(displayDegrees) % 180 == 0 ? lying : 1 / lying;
        getHolder().setFixedSize(size.getWidth(), size.getHeight());
        requestLayout();
    }

    @Override
    protected void onMeasure(int widthSpec, int heightSpec) {
        double width =
                Math.min(MeasureSpec.getSize(widthSpec), MeasureSpec.getSize(heightSpec) * aspect);
        setMeasuredDimension((int) Math.round(width), (int) Math.round(width / aspect));
    }
}
