package org.hdrfuse.capture.sequence;

import org.hdrfuse.Frame;

import java.util.List;
import java.util.function.Consumer;

/** What a capture needs of a camera. Calls and callbacks share one thread and never nest. */
public interface Camera {
    /** A still's pixels. The camera has only a few buffers, so every photo must be closed. */
    interface Photo {
        long timestamp();

        Frame frame();

        void close();
    }

    /** Hears of stills in any order, and of some never. An index is a place in the burst. */
    interface StillListener {
        void onResult(int index, Result result);

        /** The photo may be left over from an earlier burst. */
        void onPhoto(Photo photo);

        void onLost(int index);
    }

    Limits limits();

    /** Starts to hold focus and white balance, or lets them go. The next request carries it out. */
    void setLocked(boolean locked);

    /** Runs the preview at an exposure, and reports each of its frames. */
    void preview(Exposure exposure, Consumer<Result> results);

    void shoot(List<Exposure> burst, StillListener listener);
}
