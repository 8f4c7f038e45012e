package org.hdrfuse.camera;

import android.content.ContentResolver;
import android.content.ContentValues;
import android.graphics.Bitmap;
import android.net.Uri;
import android.os.Environment;
import android.provider.MediaStore;

import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;

/** Saves pictures where gallery apps find them, which needs no permission. */
final class Gallery {
    private static final int JPEG_QUALITY = 95;
    private static final DateTimeFormatter NAME =
            DateTimeFormatter.ofPattern("'HDR_'yyyyMMdd_HHmmss_SSS'.jpg'");

    private Gallery() {}

    /** The entry stays hidden until it is whole, and is removed if it cannot be made whole. */
    static void save(ContentResolver resolver, Bitmap picture) throws IOException {
        Uri uri = resolver.insert(MediaStore.Images.Media.EXTERNAL_CONTENT_URI, pendingEntry());
        if (uri == null) {
            throw new IOException("the media store refused a new picture");
        }
        try (OutputStream out = resolver.openOutputStream(uri)) {
            if (out == null || !picture.compress(Bitmap.CompressFormat.JPEG, JPEG_QUALITY, out)) {
                throw new IOException("could not write " + uri);
            }
        } catch (IOException | RuntimeException e) {
            resolver.delete(uri, null, null);
            throw e;
        }
        ContentValues published = new ContentValues();
        published.put(MediaStore.Images.Media.IS_PENDING, 0);
        resolver.update(uri, published, null, null);
    }

    private static ContentValues pendingEntry() {
        ContentValues entry = new ContentValues();
        entry.put(MediaStore.Images.Media.DISPLAY_NAME, LocalDateTime.now().format(NAME));
        entry.put(MediaStore.Images.Media.MIME_TYPE, "image/jpeg");
        entry.put(
                MediaStore.Images.Media.RELATIVE_PATH, Environment.DIRECTORY_PICTURES + "/hdrfuse");
        entry.put(MediaStore.Images.Media.IS_PENDING, 1);
        return entry;
    }
}
