package org.hdrfuse.camera.capture;

import java.util.function.Consumer;
import java.util.function.Predicate;

/** Waits for a preview frame that passes a test, and hands on the last result seen, or null. */
final class PreviewStep implements Step, Consumer<Result> {
    private final Predicate<Result> awaited;
    private final Consumer<Result> next;
    private Result last;
    private boolean ended;

    PreviewStep(Predicate<Result> awaited, Consumer<Result> next) {
        this.awaited = awaited;
        this.next = next;
    }

    @Override
    public void accept(Result result) {
        last = result;
        if (awaited.test(result)) {
            end();
        }
    }

    @Override
    public void timeOut() {
        end();
    }

    @Override
    public void cancel() {
        ended = true;
    }

    private void end() {
        if (!ended) {
            ended = true;
            next.accept(last);
        }
    }
}
