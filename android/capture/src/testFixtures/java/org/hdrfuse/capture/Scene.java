package org.hdrfuse.capture;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.hdrfuse.Frame;
import org.hdrfuse.Plane;
import org.hdrfuse.YuvRange;
import org.hdrfuse.capture.sequence.SensorSettings;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * A dark corner, a red wall and a bright window, from left to right, all in patterned tiles. At the
 * metered exposure the corner is almost black and the window is blank white.
 */
public final class Scene {
    public static final int WIDTH = 384;
    public static final int HEIGHT = 288;
    public static final SensorSettings METERED = new SensorSettings(10_000_000, 200, 150);

    private static final int BAND = WIDTH / 3;
    private static final double[] BAND_LIGHT = {0.012, 0.2, 2.4};

    /** The wall's red light, and its green and blue, against a grey one's. */
    private static final double[] WALL = {1.4, 0.85};

    private static final double MID_GREY = 0.216;
    private static final int TILE = 6;
    private static final double[] TILES = new Random(8).doubles(128 * 128, 0.5, 1.5).toArray();

    private Scene() {}

    /** Returns the metered settings with a multiple of their time. */
    public static SensorSettings meteredTimes(double factor) {
        return new SensorSettings(Math.round(METERED.nanos * factor), METERED.iso, METERED.boost);
    }

    /** Renders NV21 with padded rows, with the camera turned so many pixels to the right. */
    public static Frame photograph(SensorSettings sensor, int shift) {
        return photograph(sensor, shift, 255, 0);
    }

    /** Takes also the level at which the camera clips, and a colour cast in levels of chroma. */
    public static Frame photograph(SensorSettings sensor, int shift, int white, int cast) {
        double gain = (double) sensor.nanos * sensor.iso * sensor.boost;
        gain /= (double) METERED.nanos * METERED.iso * METERED.boost;
        int stride = WIDTH + 64;
        ByteBuffer luma = ByteBuffer.allocateDirect((HEIGHT - 1) * stride + WIDTH);
        ByteBuffer chroma = ByteBuffer.allocateDirect((HEIGHT / 2 - 1) * stride + WIDTH);
        for (int y = 0; y < HEIGHT; y++) {
            for (int x = 0; x < WIDTH; x++) {
                int band = Math.min((x + shift) / BAND, 2);
                double light = gain * BAND_LIGHT[band] * tile(x + shift, y);
                int red = Math.min(encode(light * (band == 1 ? WALL[0] : 1)), white);
                int others = Math.min(encode(light * (band == 1 ? WALL[1] : 1)), white);
                double crOrCb = (x % 2 == 0 ? 0.5 : -0.169) * (red - others); // BT.601
                luma.put(y * stride + x, (byte) Math.round(0.299 * red + 0.701 * others));
                chroma.put(y / 2 * stride + x, (byte) Math.round(128 + crOrCb + cast));
            }
        }
        Plane cr = new Plane(chroma, stride, 2);
        Plane cb = new Plane(chroma.position(1), stride, 2);
        return Frame.yuv420(WIDTH, HEIGHT, new Plane(luma, stride, 1), cb, cr, YuvRange.FULL);
    }

    /**
     * Asserts that every band shows its tiles, in place and with more contrast than the metered
     * frame has in the corner, and that the wall alone is red.
     *
     * @param picture gives the 0xRRGGBB at the scene's (x, y)
     */
    public static void assertShownBy(IntBinaryOperator picture) {
        for (int band = 0; band < 3; band++) {
            double[] green = sample(band, (x, y) -> picture.applyAsInt(x, y) >> 8 & 255);
            double[] tiles = sample(band, (x, y) -> (int) (1000 * tile(x, y)));
            double spread = Math.sqrt(covariance(green, green));
            double match = covariance(green, tiles) / spread / Math.sqrt(covariance(tiles, tiles));
            assertTrue("contrast of band " + band + " is " + spread, spread > 8);
            assertTrue("correlation of band " + band + " is " + match, match > 0.9);

            double[] red = sample(band, (x, y) -> picture.applyAsInt(x, y) >> 16 & 255);
            double[] blue = sample(band, (x, y) -> picture.applyAsInt(x, y) & 255);
            double redness =
                    band == 1 ? encode(MID_GREY * WALL[0]) - encode(MID_GREY * WALL[1]) : 0;
            double leeway = Math.max(4, redness / 3); // it varies with how light the wall comes out
            assertEquals("red less blue in band " + band, redness, mean(red) - mean(blue), leeway);
        }
    }

    /** Reads the middle of a band, clear of its neighbours and of any crop. */
    private static double[] sample(int band, IntBinaryOperator picture) {
        int width = BAND / 2;
        int left = band * BAND + BAND / 4;
        return IntStream.range(0, width * HEIGHT / 2)
                .mapToDouble(i -> picture.applyAsInt(left + i % width, HEIGHT / 4 + i / width))
                .toArray();
    }

    private static double tile(int x, int y) {
        return TILES[y / TILE * 128 + x / TILE];
    }

    private static int encode(double light) {
        double srgb = light <= 0.0031308 ? 12.92 * light : 1.055 * Math.pow(light, 1 / 2.4) - 0.055;
        return (int) Math.round(255 * Math.min(srgb, 1));
    }

    private static double covariance(double[] a, double[] b) {
        double product = IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
        return product / a.length - mean(a) * mean(b);
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).sum() / values.length;
    }
}
