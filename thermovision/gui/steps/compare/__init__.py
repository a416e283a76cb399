"""The Compare step: the log, and the camera laid over the contact sensor."""
