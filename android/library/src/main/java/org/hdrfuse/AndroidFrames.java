package org.hdrfuse;

import android.graphics.Bitmap;
import android.graphics.ImageFormat;
import android.media.Image;

import java.nio.ByteBuffer;

/** Converts between frames and the framework's pictures. No other class here needs Android. */
public final class AndroidFrames {
    private AndroidFrames() {}

    /**
     * Views a whole YUV_420_888 image in place. Using the frame once the image is closed throws
     * {@link IllegalStateException}. Neither the image nor its reader may be closed during a call.
     */
    public static Frame of(Image image, YuvRange range) {
        if (image.getFormat() != ImageFormat.YUV_420_888) {
            throw new IllegalArgumentException(
                    "image must be YUV_420_888, not format " + image.getFormat());
        }
        Image.Plane[] planes = image.getPlanes();
        Plane y = view(planes[0]);
        Plane cb = view(planes[1]);
        Plane cr = view(planes[2]);
        // Every getter of a closed image throws, whereas its buffers go on pointing at freed
        // memory.
        return Frame.yuv420(image.getWidth(), image.getHeight(), y, cb, cr, range)
                .withOpenCheck(image::getTimestamp);
    }

    /** Copies an opaque RGBA frame whose rows have no padding. */
    public static Bitmap toBitmap(Frame frame) {
        Plane pixels = frame.plane(0);
        if (frame.isYuv() || pixels.rowStride() != frame.width() * pixels.pixelStride()) {
            throw new IllegalArgumentException("frame must be RGBA without padding");
        }
        Bitmap bitmap = Bitmap.createBitmap(frame.width(), frame.height(), Bitmap.Config.ARGB_8888);
        bitmap.copyPixelsFromBuffer(pixels.buffer());
        bitmap.setHasAlpha(false);
        return bitmap;
    }

    private static Plane view(Image.Plane plane) {
        // The image hands out one buffer object, whose position an earlier reader may have moved.
        ByteBuffer samples = plane.getBuffer().duplicate();
        samples.rewind();
        return new Plane(samples, plane.getRowStride(), plane.getPixelStride());
    }
}
