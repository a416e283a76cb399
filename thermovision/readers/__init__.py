"""Files to sequences and logs.

Private: only the names that `thermovision` itself exports are public.
"""
