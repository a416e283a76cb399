"""Loggers' files: a format gives a sheet of columns, and `reading` finds its time and channels."""
