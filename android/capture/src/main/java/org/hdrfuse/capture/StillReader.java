package org.hdrfuse.capture;

import android.graphics.ImageFormat;
import android.media.Image;
import android.media.ImageReader;
import android.os.Handler;
import android.util.Size;
import android.view.Surface;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Frame;
import org.hdrfuse.YuvRange;
import org.hdrfuse.capture.sequence.BracketCapture;
import org.hdrfuse.capture.sequence.Camera.Photo;

import java.util.function.Consumer;

/**
 * The buffers that stills arrive in. Closing an ImageReader frees the pixels of its images, so here
 * that waits for the last photo, which fusion may still be reading.
 */
final class StillReader {
    final Size size;
    private final ImageReader reader;
    private int openPhotos;
    private boolean closing;

    StillReader(Size size) {
        this.size = size;
        reader =
                ImageReader.newInstance(
                        size.getWidth(),
                        size.getHeight(),
                        ImageFormat.YUV_420_888,
                        BracketCapture.MAX_OPEN_PHOTOS);
    }

    Surface surface() {
        return reader.getSurface();
    }

    void whenAvailable(Runnable task, Handler handler) {
        reader.setOnImageAvailableListener(ignored -> task.run(), handler);
    }

    /** Takes every image in turn; acquireLatestImage would drop all but the last of a burst. */
    void takeNext(Consumer<Photo> taker) {
        Image image = reader.acquireNextImage();
        if (image != null) {
            openPhotos++;
            taker.accept(new ImagePhoto(image));
        }
    }

    void close() {
        closing = true;
        closeIfUnused();
    }

    private void closeIfUnused() {
        if (closing && openPhotos == 0) {
            reader.close();
        }
    }

    private final class ImagePhoto implements Photo {
        private final Image image;

        ImagePhoto(Image image) {
            this.image = image;
        }

        @Override
        public long timestamp() {
            return image.getTimestamp();
        }

        @Override
        public Frame frame() {
            return AndroidFrames.of(image, YuvRange.FULL);
        }

        @Override
        public void close() {
            image.close();
            openPhotos--;
            closeIfUnused();
        }
    }
}
