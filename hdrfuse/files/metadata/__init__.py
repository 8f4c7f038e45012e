"""What a file says about its picture: EXIF and XMP."""
