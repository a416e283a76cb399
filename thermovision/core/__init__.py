"""The values that every layer shares.

Private: only the names that `thermovision` itself exports are public.
"""
