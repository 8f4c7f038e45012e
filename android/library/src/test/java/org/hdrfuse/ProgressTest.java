package org.hdrfuse;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.After;
import org.junit.Test;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

public class ProgressTest {
    /** Longer than the time between two reports, so that the next chance to report is taken. */
    private static final long PAUSE_MILLIS = 30;

    private final List<Frame> frames = Samples.still();
    private final Frame out = Samples.newYuv();
    private final Fuser fuser = Samples.newFuser(new Settings());
    private final List<Consumer<Progress>> calls =
            List.of(this::fuse, progress -> Hdrfuse.align(frames, Hdrfuse.AUTO, 1, progress));

    /** Whatever became of a call, the fuser stays good. */
    @After
    public void fuseAgain() {
        try (fuser) {
            fuse(done -> true);
        }
        assertArrayEquals(Samples.file("default.yuv"), Samples.pack(out));
    }

    @Test
    public void reportsRiseOnTheCallingThread() {
        Thread caller = Thread.currentThread();
        for (Consumer<Progress> call : calls) {
            List<Double> shares = new ArrayList<>();
            call.accept(
                    done -> {
                        assertSame(caller, Thread.currentThread());
                        return shares.add(done);
                    });
            assertEquals(0, shares.get(0), 0);
            for (int i = 1; i < shares.size(); i++) {
                assertTrue(shares.get(i - 1) <= shares.get(i) && shares.get(i) <= 1);
            }
        }
    }

    @Test
    public void cancellingAtTheStartOrPartWayEndsTheReports() {
        for (Consumer<Progress> call : calls) {
            for (int last : new int[] {1, 2}) {
                List<Double> shares = new ArrayList<>();
                Progress slow = done -> pause() && shares.add(done) && shares.size() < last;
                assertThrows(CancellationException.class, () -> call.accept(slow));
                assertEquals(last, shares.size());
            }
        }
    }

    @Test
    public void whatProgressThrowsComesOutOfTheCall() {
        ArithmeticException own = new ArithmeticException();
        Progress failing =
                done -> {
                    throw own;
                };
        for (Consumer<Progress> call : calls) {
            assertSame(own, assertThrows(ArithmeticException.class, () -> call.accept(failing)));
        }
    }

    @Test(timeout = 60_000)
    public void closingFromWithinTheCallThrowsInsteadOfWaitingForEver() {
        Progress closing =
                done -> {
                    fuser.close();
                    return true;
                };
        assertThrows(IllegalStateException.class, () -> fuse(closing));
    }

    private void fuse(Progress progress) {
        fuser.fuse(frames, null, null, out, null, progress);
    }

    private static boolean pause() {
        try {
            Thread.sleep(PAUSE_MILLIS);
            return true;
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
