/**
 * The order of a capture, in plain Java behind the {@link org.hdrfuse.capture.sequence.Camera}
 * interface. Start at {@link org.hdrfuse.capture.sequence.BracketCapture}. It is public only for
 * the package above, and may change in any release.
 */
package org.hdrfuse.capture.sequence;
