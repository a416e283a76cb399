"""The command line.

Private: only the names that `thermovision` itself exports are public.
"""
