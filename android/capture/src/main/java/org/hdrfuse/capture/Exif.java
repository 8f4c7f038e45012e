package org.hdrfuse.capture;

import android.hardware.camera2.CameraCharacteristics;
import android.os.Build;

import androidx.exifinterface.media.ExifInterface;

import org.hdrfuse.Hdrfuse;
import org.hdrfuse.capture.sequence.Bracket;
import org.hdrfuse.capture.sequence.SensorSettings;

import java.io.File;
import java.io.IOException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Map;

/**
 * The tags of a picture, with the exposure of its normal frame. AndroidX writes them, because the
 * framework's class cuts a time down to whole ten-thousandths of a second.
 */
final class Exif {
    private static final DateTimeFormatter DATE =
            DateTimeFormatter.ofPattern("yyyy:MM:dd HH:mm:ss");
    private static final DateTimeFormatter ZONE = DateTimeFormatter.ofPattern("xxx");
    private static final int MAX_ISO = 65535;

    private final Map<String, String> tags = new HashMap<>();

    Exif(OffsetDateTime taken, CameraInfo camera, Bracket bracket) {
        put(
                taken.format(DATE),
                ExifInterface.TAG_DATETIME,
                ExifInterface.TAG_DATETIME_ORIGINAL,
                ExifInterface.TAG_DATETIME_DIGITIZED);
        put(
                taken.format(ZONE),
                ExifInterface.TAG_OFFSET_TIME,
                ExifInterface.TAG_OFFSET_TIME_ORIGINAL,
                ExifInterface.TAG_OFFSET_TIME_DIGITIZED);
        put(Build.MANUFACTURER, ExifInterface.TAG_MAKE);
        put(Build.MODEL, ExifInterface.TAG_MODEL);
        put("hdrfuse " + Hdrfuse.version(), ExifInterface.TAG_SOFTWARE);
        put(ExifInterface.ORIENTATION_NORMAL, ExifInterface.TAG_ORIENTATION);
        putLens(
                camera,
                CameraCharacteristics.LENS_INFO_AVAILABLE_APERTURES,
                ExifInterface.TAG_F_NUMBER);
        putLens(
                camera,
                CameraCharacteristics.LENS_INFO_AVAILABLE_FOCAL_LENGTHS,
                ExifInterface.TAG_FOCAL_LENGTH);
        SensorSettings sensor = bracket.normalExposure();
        if (sensor.isKnown()) {
            put(sensor.nanos / 1000 + "/1000000", ExifInterface.TAG_EXPOSURE_TIME);
            put(Math.min(sensor.boostedIso(), MAX_ISO), ExifInterface.TAG_PHOTOGRAPHIC_SENSITIVITY);
        }
    }

    /** Keeps the file's other segments, and a gain map that follows its picture. */
    void addTo(File jpeg) throws IOException {
        ExifInterface exif = new ExifInterface(jpeg);
        tags.forEach(exif::setAttribute);
        exif.saveAttributes();
    }

    /** Only a lens that has a single value is sure to have used it. */
    private void putLens(CameraInfo camera, CameraCharacteristics.Key<float[]> key, String tag) {
        float[] values = camera.get(key, new float[0]);
        if (values.length == 1) {
            put(Math.round(values[0] * 100) + "/100", tag);
        }
    }

    private void put(Object value, String... names) {
        for (String name : names) {
            tags.put(name, value.toString());
        }
    }
}
