"""The model contract, fitting and uncertainty.

Private: only the names that `thermovision` itself exports are public.
"""
