package org.hdrfuse.capture;

import static org.robolectric.util.ReflectionHelpers.ClassParameter.from;

import android.graphics.Rect;
import android.graphics.SurfaceTexture;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCaptureSession.CaptureCallback;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.params.OutputConfiguration;
import android.hardware.camera2.params.SessionConfiguration;
import android.media.Image;
import android.media.ImageReader;
import android.os.Handler;
import android.util.Size;
import android.view.Surface;
import android.view.SurfaceHolder;
import android.view.SurfaceView;

import org.hdrfuse.Frame;
import org.hdrfuse.Plane;
import org.robolectric.annotation.ClassName;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowCameraCaptureSessionImpl;
import org.robolectric.shadows.ShadowCameraDeviceImpl;
import org.robolectric.shadows.ShadowSurfaceView;
import org.robolectric.util.ReflectionHelpers;

import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/** Joins Robolectric's camera classes, which deliver no frames, to the {@link FakeDevice}. */
public final class CameraShadows {
    private static final String IMAGE = "android.media.ImageReader$SurfaceImage";
    private static final String PLANE = IMAGE + "$SurfacePlane";

    private CameraShadows() {}

    @Implements(className = "android.hardware.camera2.impl.CameraDeviceImpl")
    public static class Device extends ShadowCameraDeviceImpl {
        /** The finalizer closes a camera again, at any time, which must not stop a later one. */
        private boolean configured;

        @Override
        @Implementation
        protected void createCaptureSession(SessionConfiguration config)
                throws CameraAccessException {
            configured = true;
            FakeDevice.current.open = true;
            if (FakeDevice.current.refusesItsReader()) {
                config.getExecutor()
                        .execute(() -> config.getStateCallback().onConfigureFailed(null));
            } else {
                super.createCaptureSession(config);
            }
        }

        @Override
        @Implementation
        protected CaptureRequest.Builder createCaptureRequest(int template) {
            return FakeDevice.fill(super.createCaptureRequest(template), template);
        }

        @Override
        @Implementation
        protected void close() {
            if (configured) {
                configured = false;
                FakeDevice.current.close();
            }
            super.close();
        }
    }

    @Implements(className = "android.hardware.camera2.impl.CameraCaptureSessionImpl")
    public static class Session extends ShadowCameraCaptureSessionImpl {
        @Override
        @Implementation
        protected int setRepeatingRequest(
                CaptureRequest request, CaptureCallback callback, Handler handler) {
            FakeDevice.current.repeat(request, callback, handler);
            return 0;
        }

        @Override
        @Implementation
        protected int capture(CaptureRequest request, CaptureCallback callback, Handler handler) {
            FakeDevice.current.trigger(request);
            return 0;
        }

        @Implementation
        protected int captureBurst(
                List<CaptureRequest> requests, CaptureCallback callback, Handler handler) {
            requests.forEach(request -> FakeDevice.current.enqueue(request, callback));
            return 0;
        }
    }

    /** Stands in for the native methods alone, so that the framework's own Java code runs. */
    @Implements(ImageReader.class)
    public static class Reader {
        private static final int ACQUIRED = 0;
        private static final int NO_BUFFERS = 1;

        @RealObject ImageReader real;
        public int openImages;
        boolean closed;
        private final Deque<Map.Entry<Long, Frame>> queued = new ArrayDeque<>();

        Size size() {
            return new Size(real.getWidth(), real.getHeight());
        }

        void queue(long timestamp, Frame frame) {
            queued.add(Map.entry(timestamp, frame));
            ReflectionHelpers.callStaticMethod(
                    ImageReader.class,
                    "postEventFromNative",
                    from(Object.class, new WeakReference<>(real)));
        }

        @Implementation
        protected Surface nativeGetSurface() {
            FakeDevice.current.reader = this;
            return new Surface(new SurfaceTexture(0));
        }

        @Implementation
        protected int nativeImageSetup(Image image) {
            if (queued.isEmpty()) {
                return NO_BUFFERS;
            }
            Map.Entry<Long, Frame> next = queued.remove();
            ReflectionHelpers.setField(image, "mTimestamp", next.getKey());
            Shadow.<Pixels>extract(image).frame = next.getValue();
            openImages++;
            return ACQUIRED;
        }

        @Implementation
        protected void nativeReleaseImage(Image image) {
            openImages--;
        }

        @Implementation
        protected void nativeClose() {
            closed = true;
        }
    }

    @Implements(className = IMAGE)
    public static class Pixels {
        @RealObject Image real;
        Frame frame;

        @Implementation
        protected int nativeGetWidth() {
            return frame.width();
        }

        @Implementation
        protected int nativeGetHeight() {
            return frame.height();
        }

        @Implementation
        protected int nativeGetFormat(int readerFormat) {
            return readerFormat;
        }

        @Implementation(minSdk = 34)
        protected @ClassName(PLANE + "[]") Object nativeCreatePlanes(
                int count, int readerFormat, long usage) throws ClassNotFoundException {
            return nativeCreatePlanes(count, readerFormat);
        }

        @Implementation(maxSdk = 29)
        protected @ClassName(PLANE + "[]") Object nativeCreatePlanes(int count, int readerFormat)
                throws ClassNotFoundException {
            Class<?> type = Class.forName(PLANE);
            Object planes = Array.newInstance(type, count);
            for (int i = 0; i < count; i++) {
                Plane plane = frame.plane(i);
                Array.set(
                        planes,
                        i,
                        ReflectionHelpers.callConstructor(
                                type,
                                from(real.getClass(), real),
                                from(int.class, plane.rowStride()),
                                from(int.class, plane.pixelStride()),
                                from(ByteBuffer.class, plane.buffer())));
            }
            return planes;
        }
    }

    /** Robolectric's own holder has no surface. */
    @Implements(SurfaceView.class)
    public static class Preview extends ShadowSurfaceView {
        private boolean exists;
        private final FakeSurfaceHolder holder =
                new FakeSurfaceHolder() {
                    @Override
                    public Surface getSurface() {
                        return new Surface(new SurfaceTexture(0)) {
                            @Override
                            public boolean isValid() {
                                return exists;
                            }
                        };
                    }

                    @Override
                    public Rect getSurfaceFrame() {
                        return new Rect(0, 0, Scene.WIDTH, Scene.HEIGHT);
                    }
                };

        void createSurface() {
            exists = true;
            holder.emitSurfaceChanged(0, Scene.WIDTH, Scene.HEIGHT);
        }

        void destroySurface() {
            holder.getCallbacks().forEach(callback -> callback.surfaceDestroyed(holder));
            exists = false;
        }

        @Override
        @Implementation
        protected SurfaceHolder getHolder() {
            return holder;
        }
    }

    /** Makes no native queries about its surface. */
    @Implements(OutputConfiguration.class)
    public static class Output {
        @Implementation
        protected void __constructor__(Surface surface) {}
    }
}
