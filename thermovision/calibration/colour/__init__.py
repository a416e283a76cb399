"""From a picture's false colours back to temperatures."""
