package org.hdrfuse.capture.sequence;

import org.hdrfuse.capture.sequence.Camera.Photo;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.function.Consumer;

/** Pairs a burst's photos with its results, and hands on the shots, with null for those lost. */
final class BurstStep implements Step, Camera.StillListener {
    private final Result[] results;
    private final Shot[] shots;
    private final BitSet accountedFor = new BitSet();
    private final Deque<Photo> unpaired = new ArrayDeque<>();
    private final Consumer<Shot[]> next;
    private boolean ended;

    BurstStep(int count, Consumer<Shot[]> next) {
        results = new Result[count];
        shots = new Shot[count];
        this.next = next;
    }

    @Override
    public void onResult(int index, Result result) {
        results[index] = result;
        pairUp();
    }

    @Override
    public void onPhoto(Photo photo) {
        if (ended) {
            photo.close();
            return;
        }
        unpaired.addLast(photo);
        pairUp();
        // More than the burst has must include leftovers, which come first and hold up buffers.
        if (unpaired.size() > shots.length) {
            unpaired.removeFirst().close();
        }
    }

    @Override
    public void onLost(int index) {
        accountedFor.set(index);
        pairUp();
    }

    @Override
    public void timeOut() {
        if (end()) {
            next.accept(shots);
        }
    }

    @Override
    public void cancel() {
        if (end()) {
            Shot.closeAll(shots);
        }
    }

    private void pairUp() {
        unpaired.removeIf(this::pair);
        if (accountedFor.cardinality() == shots.length && end()) {
            next.accept(shots);
        }
    }

    private boolean pair(Photo photo) {
        for (int i = 0; i < results.length; i++) {
            if (shots[i] == null
                    && results[i] != null
                    && results[i].timestamp == photo.timestamp()) {
                shots[i] = new Shot(photo, results[i]);
                accountedFor.set(i);
                return true;
            }
        }
        return false;
    }

    /** Returns false if the step had ended already. */
    private boolean end() {
        boolean wasRunning = !ended;
        ended = true;
        unpaired.forEach(Photo::close);
        unpaired.clear();
        return wasRunning;
    }
}
