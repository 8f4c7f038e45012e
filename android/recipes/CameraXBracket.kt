// A fused picture for an app that already uses CameraX. Copy this file, and depend on the library,
// camera-core, concurrent-futures-ktx and kotlinx-coroutines.
package org.hdrfuse.recipes

import android.graphics.Bitmap
import android.graphics.Matrix
import androidx.camera.core.Camera
import androidx.camera.core.ExposureState
import androidx.camera.core.ImageCapture
import androidx.camera.core.takePicture
import androidx.concurrent.futures.await
import kotlin.math.log2
import kotlin.math.roundToInt
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.isActive
import kotlinx.coroutines.withContext
import org.hdrfuse.AndroidFrames
import org.hdrfuse.Frame
import org.hdrfuse.Fuser
import org.hdrfuse.Hdrfuse
import org.hdrfuse.Progress
import org.hdrfuse.Settings

private class Still(val frame: Frame, val uprightDegrees: Int)

/**
 * Meters the scene, shoots the bracket that it needs by exposure compensation, and fuses that.
 * Cancelling the coroutine cancels the fusion too.
 *
 * The three frames and the result take 16 bytes of heap a pixel, so give [capture] a resolution
 * that fits, or the app a large heap.
 */
suspend fun takeFusedPicture(camera: Camera, capture: ImageCapture): Bitmap =
    withContext(Dispatchers.Default) {
        val exposure = camera.cameraInfo.exposureState
        require(exposure.isExposureCompensationSupported) { "the camera cannot bracket" }
        val before = exposure.exposureCompensationIndex

        suspend fun shoot(index: Int): Still {
            camera.cameraControl.setExposureCompensationIndex(index).await()
            return capture.takePicture().use {
                Still(AndroidFrames.of(it.toBitmap()), it.imageInfo.rotationDegrees)
            }
        }

        val stills =
            try {
                // For a metering time of 1, the selected times are factors.
                val factors = Hdrfuse.selectExposures(shoot(0).frame, 1.0)
                listOf(factors.under(), factors.normal(), factors.over()).map {
                    shoot(exposure.indexFor(it))
                }
            } finally {
                camera.cameraControl.setExposureCompensationIndex(before)
            }
        fuse(stills) { isActive }
    }

private fun ExposureState.indexFor(factor: Double): Int =
    exposureCompensationRange.clamp(
        (log2(factor) / exposureCompensationStep.toDouble()).roundToInt()
    )

private fun fuse(stills: List<Still>, progress: Progress): Bitmap {
    val frames = stills.map { it.frame }
    val alignment = Hdrfuse.align(frames, Hdrfuse.AUTO, 0, progress)
    val out = Frame.allocateRgba(frames[0].width(), frames[0].height())
    val settings = Settings().method(Settings.Method.DETAIL).deghost(true)
    Fuser(out.width(), out.height(), frames.size, settings).use {
        it.fuse(frames, null, alignment, out, null, progress)
    }
    val whole = AndroidFrames.toBitmap(out)
    val area = alignment.commonArea()
    val turn = Matrix().apply { setRotate(stills[0].uprightDegrees.toFloat()) }
    return Bitmap.createBitmap(whole, area.left, area.top, area.width, area.height, turn, false)
}
