"""Looking at frames, and drawing regions on them."""
