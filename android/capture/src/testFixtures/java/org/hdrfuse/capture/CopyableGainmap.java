package org.hdrfuse.capture;

import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.shadows.ShadowGainmap;

/** Adds the one native method that Robolectric lacks for cropping a bitmap with a gain map. */
@Implements(className = "android.graphics.Gainmap", minSdk = 34)
public class CopyableGainmap extends ShadowGainmap {
    /** The copy shares the original's values, which nothing here changes afterwards. */
    @Implementation
    protected static long nCreateCopy(long original) {
        return original;
    }
}
