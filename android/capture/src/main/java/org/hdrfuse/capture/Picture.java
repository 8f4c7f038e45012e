package org.hdrfuse.capture;

import android.graphics.Bitmap;
import android.net.Uri;

import androidx.annotation.WorkerThread;

import org.hdrfuse.capture.sequence.Bracket;
import org.jspecify.annotations.Nullable;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** A fused picture, and how its capture went. */
public final class Picture {
    private static final int JPEG_QUALITY = 95;

    private final Bitmap bitmap;
    private final String exposures;
    private final boolean clamped;
    private final boolean locked;
    final Exif exif;
    private @Nullable Uri uri;

    Picture(Bitmap bitmap, Bracket bracket, Exif exif) {
        this.bitmap = bitmap;
        exposures = bracket.describeExposures();
        clamped = bracket.isClamped();
        locked = bracket.isLocked();
        this.exif = exif;
    }

    /** Returns the upright picture. From Android 14 on it has a gain map. */
    public Bitmap bitmap() {
        return bitmap;
    }

    /** Returns the gallery's entry; or null if no album was named, or saving failed. */
    public @Nullable Uri uri() {
        return uri;
    }

    /** Lists the three reported times for display, or without manual exposure the compensations. */
    public String exposures() {
        return exposures;
    }

    /** Tells whether a limit of the camera kept a frame from the exposure that the scene needs. */
    public boolean isClamped() {
        return clamped;
    }

    /** Is false if the picture was taken before focus and white balance had locked. */
    public boolean isLocked() {
        return locked;
    }

    /** Writes the bitmap as a JPEG with EXIF data, which is Ultra HDR if it has a gain map. */
    @WorkerThread
    public void writeJpeg(File file) throws IOException {
        try (OutputStream out = new FileOutputStream(file)) {
            if (!bitmap.compress(Bitmap.CompressFormat.JPEG, JPEG_QUALITY, out)) {
                throw new IOException("could not write " + file);
            }
        }
        exif.addTo(file);
    }

    void savedAs(Uri uri) {
        this.uri = uri;
    }
}
