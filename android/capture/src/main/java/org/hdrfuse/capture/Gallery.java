package org.hdrfuse.capture;

import android.content.ContentResolver;
import android.content.ContentValues;
import android.content.Context;
import android.net.Uri;
import android.os.Environment;
import android.provider.MediaStore;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;

/** Saves pictures where gallery apps find them, which needs no permission. */
final class Gallery {
    private static final DateTimeFormatter NAME =
            DateTimeFormatter.ofPattern("'HDR_'yyyyMMdd_HHmmss_SSS'.jpg'");

    private Gallery() {}

    /** Adding EXIF data rewrites a JPEG, so it is finished in the app's cache first. */
    static Uri save(Context context, Picture picture, String album, OffsetDateTime taken)
            throws IOException {
        File jpeg = File.createTempFile("hdrfuse", ".jpg", context.getCacheDir());
        try {
            picture.writeJpeg(jpeg);
            return publish(context.getContentResolver(), jpeg, pendingEntry(album, taken));
        } finally {
            jpeg.delete();
        }
    }

    /** The entry stays hidden until it is whole, and is removed if it cannot be made whole. */
    private static Uri publish(ContentResolver resolver, File jpeg, ContentValues entry)
            throws IOException {
        Uri uri = resolver.insert(MediaStore.Images.Media.EXTERNAL_CONTENT_URI, entry);
        if (uri == null) {
            throw new IOException("the media store refused a new picture");
        }
        try (OutputStream out = resolver.openOutputStream(uri)) {
            if (out == null) {
                throw new IOException("could not write " + uri);
            }
            Files.copy(jpeg.toPath(), out);
        } catch (IOException | RuntimeException e) {
            resolver.delete(uri, null, null);
            throw e;
        }
        ContentValues published = new ContentValues();
        published.put(MediaStore.Images.Media.IS_PENDING, 0);
        resolver.update(uri, published, null, null);
        return uri;
    }

    private static ContentValues pendingEntry(String album, OffsetDateTime taken) {
        ContentValues entry = new ContentValues();
        entry.put(MediaStore.Images.Media.DISPLAY_NAME, taken.format(NAME));
        entry.put(MediaStore.Images.Media.MIME_TYPE, "image/jpeg");
        entry.put(
                MediaStore.Images.Media.RELATIVE_PATH,
                Environment.DIRECTORY_PICTURES + "/" + album);
        entry.put(MediaStore.Images.Media.IS_PENDING, 1);
        return entry;
    }
}
