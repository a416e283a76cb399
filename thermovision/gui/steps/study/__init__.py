"""The Study step: specimens, their films, and each run's files."""
