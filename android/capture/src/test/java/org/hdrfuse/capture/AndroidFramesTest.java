package org.hdrfuse.capture;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.graphics.Bitmap;
import android.graphics.Bitmap.Config;
import android.graphics.Color;
import android.graphics.ImageFormat;
import android.graphics.Rect;
import android.media.Image;
import android.media.ImageReader;

import org.hdrfuse.AndroidFrames;
import org.hdrfuse.Frame;
import org.hdrfuse.Fuser;
import org.hdrfuse.GainMap;
import org.hdrfuse.Hdrfuse;
import org.hdrfuse.UltraHdr;
import org.hdrfuse.YuvRange;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Tests the library's class here, where there is a device to deliver images. */
public class AndroidFramesTest extends OnFakeDevice {
    private static final int ORANGE = 0xFFFF8400;
    private static final int FAINT_BLUE = 0x330000FF;

    private final Frame scene = Scene.photograph(Scene.METERED, 0);

    @Test
    public void theFrameOfAClosedImageThrows() {
        withImage(
                image -> {
                    Frame frame = AndroidFrames.of(image, YuvRange.FULL);
                    assertTrue(Hdrfuse.selectExposures(frame, 1).needsBracket());
                    image.close();
                    assertThrows(
                            IllegalStateException.class, () -> Hdrfuse.selectExposures(frame, 1));
                });
    }

    @Test
    public void aFrameIsItsImagesCropRectangle() {
        withImage(
                image -> {
                    assertCrops(image, new Rect(100, 20, 300, 200));
                    assertCrops(image, new Rect(101, 21, Scene.WIDTH, Scene.HEIGHT));
                });
    }

    @Test
    public void aBitmapOfAnyDepthGivesRgba() {
        for (Config config : List.of(Config.ARGB_8888, Config.RGB_565, Config.RGBA_F16)) {
            Bitmap bitmap = pair(Color.BLACK, ORANGE).copy(config, false);
            assertEquals(config, bitmap.getConfig());
            assertArrayEquals(
                    new double[] {255, 132, 0, 255}, rgbaAt(AndroidFrames.of(bitmap), 1), 2);
        }
    }

    @Test
    public void alphaIsStraightInAFrameAndKeptByABitmapThatHasIt() {
        Frame frame = AndroidFrames.of(pair(ORANGE, FAINT_BLUE));
        assertArrayEquals(new double[] {0, 0, 255, 0x33}, rgbaAt(frame, 1), 0);
        Bitmap filled = Bitmap.createBitmap(2, 1, Config.ARGB_8888);
        AndroidFrames.fill(filled, frame);
        assertTrue(filled.sameAs(pair(ORANGE, FAINT_BLUE)));

        Bitmap opaque = AndroidFrames.toBitmap(frame);
        assertFalse(opaque.hasAlpha());
        assertEquals(Color.BLUE, opaque.getPixel(1, 0));
    }

    @Test
    public void paddedRowsFillABitmap() {
        ByteBuffer pixels =
                ByteBuffer.allocateDirect(11).putInt(0, 0xFF8400FF).putInt(7, 0x0000FFFF);
        Bitmap bitmap = AndroidFrames.toBitmap(Frame.rgba(1, 2, pixels, 7));
        assertEquals(
                List.of(ORANGE, Color.BLUE), List.of(bitmap.getPixel(0, 0), bitmap.getPixel(0, 1)));
    }

    @Test
    public void bitmapsAreFusedIntoABitmap() {
        List<Frame> frames = new ArrayList<>();
        for (double gain : new double[] {0.1, 1, 12}) {
            Frame yuv = Scene.photograph(Scene.meteredTimes(gain), 0);
            frames.add(AndroidFrames.of(AndroidFrames.toBitmap(fuse(List.of(yuv)))));
        }
        Scene.assertShownBy(AndroidFrames.toBitmap(fuse(frames))::getPixel);
    }

    @Test
    public void aBitmapThatCannotTakeTheFrameIsRefused() {
        Frame frame = Frame.allocateRgba(2, 1);
        Bitmap tall = Bitmap.createBitmap(1, 2, Config.ARGB_8888);
        assertRejects("2x1", () -> AndroidFrames.fill(tall, frame));
        assertRejects("mutable", () -> AndroidFrames.fill(pair(0, 0), frame));
        assertRejects("RGBA", () -> AndroidFrames.toBitmap(scene));
    }

    @Test
    @org.robolectric.annotation.Config(sdk = 35)
    public void aGainMapIsFittedToAPictureThatEndsWithinASample() {
        GainMap map = new GainMap(13, 4);
        map.plane().buffer().put(new byte[] {0, 40, 80, 120}); // at x = 2, 6, 10 and 14
        Bitmap picture = Bitmap.createBitmap(13, 4, Config.ARGB_8888);
        UltraHdr.attach(picture, map);
        Bitmap fitted = picture.getGainmap().getGainmapContents();
        for (int i = 1; i < 4; i++) {
            double x = (i + 0.5) * 13 / 4;
            assertEquals(10 * (x - 2), Color.green(fitted.getPixel(i, 0)), 3);
        }
        assertRejects("another size", () -> UltraHdr.attach(picture, new GainMap(17, 4)));
    }

    private void withImage(Consumer<Image> test) {
        try (ImageReader reader =
                ImageReader.newInstance(Scene.WIDTH, Scene.HEIGHT, ImageFormat.YUV_420_888, 1)) {
            device.reader.queue(1, scene);
            test.accept(reader.acquireNextImage());
        }
    }

    private void assertCrops(Image image, Rect crop) {
        image.setCropRect(crop);
        Frame frame = AndroidFrames.of(image, YuvRange.FULL);
        assertEquals(List.of(crop.width(), crop.height()), List.of(frame.width(), frame.height()));
        for (int index = 0; index < 3; index++) {
            int step = index == 0 ? 1 : 2;
            for (int y = 0; y * step < crop.height(); y++) {
                for (int x = 0; x * step < crop.width(); x++) {
                    int expected =
                            scene.plane(index).get(crop.left / step + x, crop.top / step + y);
                    assertEquals(expected, frame.plane(index).get(x, y));
                }
            }
        }
    }

    private static Frame fuse(List<Frame> frames) {
        Frame out = Frame.allocateRgba(Scene.WIDTH, Scene.HEIGHT);
        try (Fuser fuser =
                new Fuser(Scene.WIDTH, Scene.HEIGHT, frames.size(), HdrCamera.bestSettings())) {
            fuser.fuse(frames, out);
        }
        return out;
    }

    private static Bitmap pair(int left, int right) {
        return Bitmap.createBitmap(new int[] {left, right}, 2, 1, Config.ARGB_8888);
    }

    private static double[] rgbaAt(Frame frame, int x) {
        return IntStream.range(0, 4).mapToDouble(i -> frame.plane(i).get(x, 0)).toArray();
    }

    private static void assertRejects(String words, ThrowingRunnable call) {
        String message = assertThrows(IllegalArgumentException.class, call).getMessage();
        assertTrue(message, message.contains(words));
    }
}
