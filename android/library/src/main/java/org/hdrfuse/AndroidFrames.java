package org.hdrfuse;

import android.graphics.Bitmap;
import android.graphics.Color;
import android.graphics.ImageFormat;
import android.graphics.Rect;
import android.media.Image;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;

/** Converts between frames and the framework's pictures. */
public final class AndroidFrames {
    private AndroidFrames() {}

    /**
     * Views the crop rectangle of a YUV_420_888 image in place. Using the frame once the image is
     * closed throws {@link IllegalStateException}. Neither the image nor its reader may be closed
     * during a call.
     */
    public static Frame of(Image image, YuvRange range) {
        if (image.getFormat() != ImageFormat.YUV_420_888) {
            throw new IllegalArgumentException(
                    "image must be YUV_420_888, not format " + image.getFormat());
        }
        Image.Plane[] planes = image.getPlanes();
        Rect crop = image.getCropRect();
        Plane y = view(planes[0], crop.left, crop.top);
        Plane cb = view(planes[1], crop.left / 2, crop.top / 2);
        Plane cr = view(planes[2], crop.left / 2, crop.top / 2);
        // Every getter of a closed image throws, whereas its buffers go on pointing at freed
        // memory.
        return Frame.yuv420(crop.width(), crop.height(), y, cb, cr, range)
                .withOpenCheck(image::getTimestamp);
    }

    /** Copies a bitmap of any configuration into a new RGBA frame, as sRGB with straight alpha. */
    public static Frame of(Bitmap bitmap) {
        if (bitmap.getConfig() == Bitmap.Config.HARDWARE) {
            Bitmap readable = bitmap.copy(Bitmap.Config.ARGB_8888, false);
            if (readable == null) {
                throw new IllegalArgumentException("the hardware bitmap cannot be read");
            }
            return of(readable);
        }
        Frame frame = Frame.allocateRgba(bitmap.getWidth(), bitmap.getHeight());
        IntBuffer rgba = frame.plane(0).buffer().asIntBuffer();
        int[] row = new int[frame.width()];
        for (int y = 0; y < frame.height(); y++) {
            bitmap.getPixels(row, 0, row.length, 0, y, row.length, 1);
            for (int x = 0; x < row.length; x++) {
                row[x] = Integer.rotateLeft(row[x], Byte.SIZE); // from ARGB
            }
            rgba.put(row);
        }
        return frame;
    }

    /** Copies an RGBA frame into a new opaque bitmap. */
    public static Bitmap toBitmap(Frame frame) {
        Bitmap bitmap =
                Bitmap.createBitmap(frame.width(), frame.height(), Bitmap.Config.ARGB_8888, false);
        fill(bitmap, frame);
        return bitmap;
    }

    /** Copies an RGBA frame into a mutable bitmap of its size, with alpha if the bitmap has any. */
    public static void fill(Bitmap bitmap, Frame frame) {
        requireFit(bitmap, frame);
        int leastAlpha = bitmap.hasAlpha() ? Color.TRANSPARENT : Color.BLACK;
        int[] row = new int[frame.width()];
        for (int y = 0; y < frame.height(); y++) {
            frame.plane(0).from(0, y).buffer().asIntBuffer().get(row);
            for (int x = 0; x < row.length; x++) {
                row[x] = Integer.rotateRight(row[x], Byte.SIZE) | leastAlpha; // to ARGB
            }
            bitmap.setPixels(row, 0, row.length, 0, y, row.length, 1);
        }
    }

    private static void requireFit(Bitmap bitmap, Frame frame) {
        if (frame.isYuv()) {
            throw new IllegalArgumentException("frame must be RGBA");
        }
        if (!bitmap.isMutable()) {
            throw new IllegalArgumentException("bitmap must be mutable");
        }
        if (bitmap.getWidth() != frame.width() || bitmap.getHeight() != frame.height()) {
            throw new IllegalArgumentException(
                    "bitmap must be " + frame.width() + "x" + frame.height() + " like the frame");
        }
    }

    private static Plane view(Image.Plane plane, int left, int top) {
        // The image hands out one buffer object, whose position an earlier reader may have moved.
        ByteBuffer samples = plane.getBuffer().duplicate();
        samples.rewind();
        return new Plane(samples, plane.getRowStride(), plane.getPixelStride()).from(left, top);
    }
}
