"""Frames to series: regions, box counting, frame quality and alignment.

Private: only the names that `thermovision` itself exports are public.
"""
