<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app_name">hdrfuse</string>
    <string name="capture">Capture</string>
    <string name="paper">The paper’s method</string>
    <string name="open_settings">Open settings</string>
    <string name="try_again">Try again</string>
    <string name="picture">The fused picture. Tap to go back to the preview.</string>

    <string name="opening">Opening the camera…</string>
    <string name="hold_still">Hold still…</string>
    <string name="saved">Saved in Pictures/hdrfuse.</string>
    <string name="no_lock">The camera did not lock its focus and white balance.</string>
    <string name="clamped">An exposure was held at its limit.</string>

    <string name="no_permission">The app needs permission to use the camera.</string>
    <string name="no_camera">No camera is available. Another app may be using it.</string>
    <string name="not_ready">The camera is not ready yet.</string>
    <string name="frames_lost">The camera kept losing frames.</string>
    <string name="no_memory">There is not enough memory to fuse the picture.</string>
    <string name="not_saved">The picture could not be saved. Storage may be full.</string>
</resources>
