package org.hdrfuse;

import android.graphics.Bitmap;
import android.graphics.Canvas;
import android.graphics.Color;
import android.graphics.Gainmap;
import android.graphics.Paint;

import androidx.annotation.RequiresApi;

/** Hands a {@link GainMap} to the framework of Android 14 and later. */
@RequiresApi(34)
public final class UltraHdr {
    private UltraHdr() {}

    /**
     * Gives a fused picture a copy of its gain map. An HDR window then shows its highlights bright,
     * and {@link Bitmap#compress} makes an Ultra HDR JPEG of it.
     */
    public static void attach(Bitmap picture, GainMap map) {
        if (GainMap.samplesFor(picture.getWidth()) != map.width()
                || GainMap.samplesFor(picture.getHeight()) != map.height()) {
            throw new IllegalArgumentException("the gain map is for a picture of another size");
        }
        Gainmap gainmap = new Gainmap(fitted(toGrey(map), picture));
        float ratio = (float) Math.pow(2, map.headroom());
        gainmap.setRatioMin(1, 1, 1);
        gainmap.setRatioMax(ratio, ratio, ratio);
        gainmap.setGamma(1, 1, 1);
        gainmap.setEpsilonSdr(0, 0, 0);
        gainmap.setEpsilonHdr(0, 0, 0);
        gainmap.setMinDisplayRatioForHdrTransition(1);
        gainmap.setDisplayRatioForFullHdr(ratio);
        picture.setGainmap(gainmap);
    }

    /** A display stretches the map over the picture, whose sides need not be whole samples. */
    private static Bitmap fitted(Bitmap map, Bitmap picture) {
        Bitmap fitted =
                Bitmap.createBitmap(
                        map.getWidth(), map.getHeight(), Bitmap.Config.ARGB_8888, false);
        Canvas canvas = new Canvas(fitted);
        canvas.scale(
                (float) GainMap.SCALE * map.getWidth() / picture.getWidth(),
                (float) GainMap.SCALE * map.getHeight() / picture.getHeight());
        canvas.drawBitmap(map, 0, 0, new Paint(Paint.FILTER_BITMAP_FLAG));
        return fitted;
    }

    private static Bitmap toGrey(GainMap map) {
        int[] pixels = new int[map.width() * map.height()];
        for (int i = 0; i < pixels.length; i++) {
            int level = map.plane().get(i % map.width(), i / map.width());
            pixels[i] = Color.rgb(level, level, level);
        }
        return Bitmap.createBitmap(pixels, map.width(), map.height(), Bitmap.Config.ARGB_8888);
    }
}
