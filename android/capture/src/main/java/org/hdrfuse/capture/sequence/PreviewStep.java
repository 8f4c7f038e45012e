package org.hdrfuse.capture.sequence;

import java.util.function.Consumer;
import java.util.function.Predicate;

/** Waits for a preview frame that passes a test. */
final class PreviewStep implements Step, Consumer<Result> {
    private final Predicate<Result> awaited;
    private final Runnable next;
    private boolean ended;

    PreviewStep(Predicate<Result> awaited, Runnable next) {
        this.awaited = awaited;
        this.next = next;
    }

    @Override
    public void accept(Result result) {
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
            next.run();
        }
    }
}
