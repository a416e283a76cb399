"""What cameras' and loggers' clocks are counted from, and in."""

from datetime import datetime

EPOCH = datetime(1970, 1, 1)
HOUR = 3600.0
DAY = 24 * HOUR
