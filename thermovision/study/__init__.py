"""The study document, the pipeline that runs it, and the comparison of specimens.

Private: only the names that `thermovision` itself exports are public.
"""
