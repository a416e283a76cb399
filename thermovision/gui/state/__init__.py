"""What the window has open, and the background work that keeps it up to date."""
