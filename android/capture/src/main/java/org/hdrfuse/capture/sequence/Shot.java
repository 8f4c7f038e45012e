package org.hdrfuse.capture.sequence;

/** A photo and the result that has its timestamp. */
final class Shot {
    final Camera.Photo photo;
    final Result result;

    Shot(Camera.Photo photo, Result result) {
        this.photo = photo;
        this.result = result;
    }

    static void closeAll(Shot[] shots) {
        for (int i = 0; i < shots.length; i++) {
            if (shots[i] != null) {
                shots[i].photo.close();
                shots[i] = null;
            }
        }
    }
}
