"""The built-in thermal models: ordinary plugins, found by entry point."""
