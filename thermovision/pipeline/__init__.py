"""What is computed of a study: each run's curves and fits, then the comparison of specimens.

Private: only the names that `thermovision` itself exports are public.
"""
