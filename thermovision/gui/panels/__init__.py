"""The steps of the work, each a widget that is built as `Panel(session)`."""
