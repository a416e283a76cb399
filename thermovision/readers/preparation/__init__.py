"""From a log as it was read to the rows and channels that an analysis needs."""
