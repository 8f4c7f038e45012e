package org.hdrfuse.capture;

import android.graphics.ImageFormat;
import android.hardware.camera2.params.StreamConfigurationMap;
import android.util.Size;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.function.LongFunction;

/**
 * Makes the framework's own map of streams, through its hidden constructor. Robolectric's builder
 * has no frame durations, and so no slow sizes.
 */
final class Streams {
    private static final int[] FORMATS = {ImageFormat.PRIVATE, ImageFormat.YUV_420_888};

    private Streams() {}

    /** Takes each size with the least nanoseconds that a frame of it needs. */
    static StreamConfigurationMap of(Map<Size, Long> sizes) {
        Constructor<?> constructor = constructorOf(StreamConfigurationMap.class);
        Class<?>[] types = constructor.getParameterTypes();
        Object[] arguments = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            arguments[i] =
                    types[i].isArray() ? Array.newInstance(types[i].getComponentType(), 0) : null;
        }
        try {
            arguments[0] = rows(types[0].getComponentType(), sizes, nanos -> false); // not inputs
            arguments[1] = rows(types[1].getComponentType(), sizes, nanos -> nanos);
            arguments[types.length - 1] = true; // list slow sizes apart
            return (StreamConfigurationMap) constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns the simplest but for the empty one, which Robolectric adds. */
    private static Constructor<?> constructorOf(Class<?> type) {
        return Arrays.stream(type.getConstructors())
                .filter(constructor -> constructor.getParameterCount() > 0)
                .min(Comparator.comparingInt(Constructor::getParameterCount))
                .get();
    }

    /** A row is made of a format, a width, a height and one more value. */
    private static Object rows(Class<?> type, Map<Size, Long> sizes, LongFunction<Object> last)
            throws ReflectiveOperationException {
        Object rows = Array.newInstance(type, FORMATS.length * sizes.size());
        int count = 0;
        for (int format : FORMATS) {
            for (Size size : sizes.keySet()) {
                Object value = last.apply(sizes.get(size));
                Array.set(
                        rows,
                        count++,
                        constructorOf(type)
                                .newInstance(format, size.getWidth(), size.getHeight(), value));
            }
        }
        return rows;
    }
}
