"""Stand-ins for enfuse and align_image_stack, which Hugin, darktable and digiKam run.

Hosts ask for the version at start-up, so each loads NumPy and the codecs only once it has work.
"""
