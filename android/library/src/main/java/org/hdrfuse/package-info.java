/**
 * Exposure selection, alignment and fusion on the caller's pixels. Start at {@link
 * org.hdrfuse.Fuser}. Nothing takes or returns null unless it is marked so.
 */
@NullMarked
package org.hdrfuse;

import org.jspecify.annotations.NullMarked;
