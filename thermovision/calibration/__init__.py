"""Signals to temperatures: colours, detector counts and contact sensors.

Private: only the names that `thermovision` itself exports are public.
"""
