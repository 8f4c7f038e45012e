package org.hdrfuse.camera;

import android.content.Context;
import android.util.AttributeSet;
import android.view.SurfaceView;

/** A surface that fills as much of its space as it can without stretching the picture. */
public final class PreviewView extends SurfaceView {
    private double aspect = 3.0 / 4;

    public PreviewView(Context context, AttributeSet attributes) {
        super(context, attributes);
    }

    /** Takes the width over the height, as the picture appears on the screen. */
    void setAspect(double aspect) {
        this.aspect = aspect;
        requestLayout();
    }

    @Override
    protected void onMeasure(int widthSpec, int heightSpec) {
        double width =
                Math.min(MeasureSpec.getSize(widthSpec), MeasureSpec.getSize(heightSpec) * aspect);
        setMeasuredDimension((int) Math.round(width), (int) Math.round(width / aspect));
    }
}
