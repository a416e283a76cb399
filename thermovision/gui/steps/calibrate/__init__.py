"""The Calibrate step: from a camera's files to temperatures."""
