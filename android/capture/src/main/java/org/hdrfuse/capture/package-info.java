/**
 * Meters a scene, shoots the bracket that it needs, fuses it and saves the picture. Start at {@link
 * org.hdrfuse.capture.HdrCamera}. Nothing public takes or returns null unless it is marked so.
 */
@NullMarked
package org.hdrfuse.capture;

import org.jspecify.annotations.NullMarked;
