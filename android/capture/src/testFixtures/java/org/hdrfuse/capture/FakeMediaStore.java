package org.hdrfuse.capture;

import android.content.ContentProvider;
import android.content.ContentUris;
import android.content.ContentValues;
import android.database.Cursor;
import android.net.Uri;
import android.os.ParcelFileDescriptor;

import java.io.File;
import java.io.FileNotFoundException;
import java.util.HashMap;
import java.util.Map;

/** Keeps the gallery's entries in a map and their files in a folder. */
public final class FakeMediaStore extends ContentProvider {
    public final Map<Uri, ContentValues> entries = new HashMap<>();
    public File folder;

    File fileOf(Uri uri) {
        return new File(folder, uri.getLastPathSegment());
    }

    @Override
    public boolean onCreate() {
        return true;
    }

    @Override
    public Uri insert(Uri collection, ContentValues values) {
        Uri uri = ContentUris.withAppendedId(collection, entries.size());
        entries.put(uri, values);
        return uri;
    }

    @Override
    public ParcelFileDescriptor openFile(Uri uri, String mode) throws FileNotFoundException {
        return ParcelFileDescriptor.open(fileOf(uri), ParcelFileDescriptor.parseMode(mode));
    }

    @Override
    public int update(Uri uri, ContentValues values, String where, String[] arguments) {
        entries.get(uri).putAll(values);
        return 1;
    }

    @Override
    public int delete(Uri uri, String where, String[] arguments) {
        return entries.remove(uri) != null ? 1 : 0;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String where, String[] arguments, String order) {
        return null;
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }
}
