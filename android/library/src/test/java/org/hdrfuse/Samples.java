package org.hdrfuse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads the files of write_expected.py, and moves samples between them and frames. */
final class Samples {
    static final int WIDTH = 323;
    static final int HEIGHT = 241;

    private Samples() {}

    static byte[] file(String name) {
        try {
            return Files.readAllBytes(Paths.get(System.getProperty("hdrfuse.python"), name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static double[] doubles(String name) {
        DoubleBuffer source = ByteBuffer.wrap(file(name)).asDoubleBuffer();
        double[] values = new double[source.remaining()];
        source.get(values);
        return values;
    }

    static List<Frame> still() {
        return bracket("still", Layout.I420, YuvRange.FULL);
    }

    static List<Frame> bracket(String name, Layout layout, YuvRange range) {
        return IntStream.range(0, 3)
                .mapToObj(i -> fill(layout.allocate(WIDTH, HEIGHT, range), file(name + i + ".yuv")))
                .collect(Collectors.toList());
    }

    static Frame rgba(int index) {
        Frame frame = Frame.allocateRgba(WIDTH, HEIGHT);
        frame.plane(0).buffer().put(file("frame" + index + ".rgba"));
        return frame;
    }

    static Frame newYuv() {
        return Frame.allocateYuv420(WIDTH, HEIGHT, YuvRange.FULL);
    }

    static Fuser newFuser(Settings settings) {
        return new Fuser(WIDTH, HEIGHT, 3, settings);
    }

    static Frame fill(Frame yuv, byte[] packed) {
        ByteBuffer source = ByteBuffer.wrap(packed);
        forEachSample(yuv, (buffer, offset) -> buffer.put(offset, source.get()));
        return yuv;
    }

    static byte[] pack(Frame yuv) {
        ByteBuffer packed = ByteBuffer.allocate(WIDTH * HEIGHT + (WIDTH + 1) * (HEIGHT + 1) / 2);
        forEachSample(yuv, (buffer, offset) -> packed.put(buffer.get(offset)));
        return packed.array();
    }

    private static void forEachSample(Frame yuv, ObjIntConsumer<ByteBuffer> visit) {
        for (int index = 0; index < 3; index++) {
            Plane plane = yuv.plane(index);
            ByteBuffer buffer = plane.buffer();
            int step = index == 0 ? 1 : 2;
            for (int y = 0; y * step < yuv.height(); y++) {
                for (int x = 0; x * step < yuv.width(); x++) {
                    visit.accept(buffer, y * plane.rowStride() + x * plane.pixelStride());
                }
            }
        }
    }
}
