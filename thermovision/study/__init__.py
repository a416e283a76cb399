"""The study document: its settings, its file, and edits of it. Nothing here is a result.

Private: only the names that `thermovision` itself exports are public.
"""
