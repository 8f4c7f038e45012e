package org.hdrfuse.capture;

import android.content.Context;
import android.graphics.Bitmap;
import android.graphics.Matrix;
import android.os.Build;
import android.util.Log;

import androidx.annotation.ChecksSdkIntAtLeast;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Area;
import org.hdrfuse.GainMap;
import org.hdrfuse.Settings;
import org.hdrfuse.UltraHdr;
import org.hdrfuse.capture.sequence.Bracket;
import org.hdrfuse.capture.sequence.Fused;
import org.jspecify.annotations.Nullable;

import java.io.IOException;
import java.time.OffsetDateTime;

/** One picture as it was asked for, and the way there from a bracket. */
final class Job {
    /** Android 14 brought gain maps. */
    @ChecksSdkIntAtLeast(api = 34)
    private static final boolean ULTRA_HDR = Build.VERSION.SDK_INT >= 34;

    private final Context context;
    private final CameraInfo camera;
    private final Settings settings;
    private final int deviceDegrees;
    private final @Nullable String album;
    private final OffsetDateTime taken = OffsetDateTime.now();
    private volatile boolean cancelled;

    Job(
            Context context,
            CameraInfo camera,
            Settings settings,
            int deviceDegrees,
            @Nullable String album) {
        this.context = context;
        this.camera = camera;
        this.settings = settings;
        this.deviceDegrees = deviceDegrees;
        this.album = album;
    }

    /** Makes {@link #develop} throw, unless fusion has ended. Any thread may call this. */
    void cancel() {
        cancelled = true;
    }

    Picture develop(Bracket bracket) {
        Bitmap bitmap = upright(bracket.fuse(settings, ULTRA_HDR, done -> !cancelled));
        Picture picture = new Picture(bitmap, bracket, new Exif(taken, camera, bracket));
        if (album != null) {
            try {
                picture.savedAs(Gallery.save(context, picture, album, taken));
            } catch (IOException | RuntimeException e) {
                // The media store answers a full or missing volume with unchecked exceptions too.
                Log.w(CameraConnection.TAG, "picture not saved", e);
            }
        }
        return picture;
    }

    private Bitmap upright(Fused fused) {
        Bitmap whole = AndroidFrames.toBitmap(fused.pixels);
        Area area = fused.area;
        if (ULTRA_HDR) {
            UltraHdr.attach(whole, fused.gainMap);
            area = wholeSamplesOf(area);
        }
        Matrix turn = new Matrix();
        turn.setRotate(camera.uprightDegrees(deviceDegrees));
        return Bitmap.createBitmap(
                whole, area.left, area.top, area.width, area.height, turn, false);
    }

    /** The framework crops and turns the gain map with its picture, but only by whole samples. */
    private static Area wholeSamplesOf(Area area) {
        int skipX = Math.floorMod(-area.left, GainMap.SCALE);
        int skipY = Math.floorMod(-area.top, GainMap.SCALE);
        return new Area(
                area.left + skipX,
                area.top + skipY,
                (area.width - skipX) / GainMap.SCALE * GainMap.SCALE,
                (area.height - skipY) / GainMap.SCALE * GainMap.SCALE);
    }
}
