package org.hdrfuse;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import org.junit.Test;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

public class LifetimeTest {
    private static final int USERS = 3;

    private final List<Frame> frames = Samples.still();
    private final byte[] expected = Samples.file("default.yuv");

    @Test
    public void aClosedFuserThrowsAndMayBeClosedAgain() {
        Fuser fuser = Samples.newFuser(new Settings());
        fuser.close();
        assertThrows(IllegalStateException.class, () -> fuser.fuse(frames, Samples.newYuv()));
        fuser.close();
    }

    @Test
    public void laterChangesToTheSettingsHaveNoEffect() {
        Settings settings = new Settings();
        try (Fuser fuser = Samples.newFuser(settings)) {
            settings.brightness(1);
            assertFuses(fuser);
        }
    }

    @Test(timeout = 60_000)
    public void callsThatRaceWithCloseFinishWholeOrThrow() throws Exception {
        ExecutorService pool = Executors.newCachedThreadPool();
        for (int round = 0; round < 20; round++) {
            Fuser fuser = Samples.newFuser(new Settings());
            CountDownLatch running = new CountDownLatch(USERS);
            List<Future<?>> users = new ArrayList<>();
            for (int i = 0; i < USERS; i++) {
                users.add(pool.submit(() -> fuseUntilClosed(fuser, running)));
            }
            running.await();
            Future<?> otherCloser = pool.submit(fuser::close);
            fuser.close();
            otherCloser.get();
            for (Future<?> user : users) {
                Throwable ending = assertThrows(ExecutionException.class, user::get).getCause();
                assertEquals("the fuser is closed", ending.getMessage());
            }
        }
        pool.shutdown();
    }

    private void fuseUntilClosed(Fuser fuser, CountDownLatch running) {
        while (true) {
            assertFuses(fuser);
            running.countDown();
        }
    }

    private void assertFuses(Fuser fuser) {
        Frame out = Samples.newYuv();
        fuser.fuse(frames, out);
        assertArrayEquals(expected, Samples.pack(out));
    }
}
