"""A study's results as PDF, HTML, workbook and JSON.

Private: only the names that `thermovision` itself exports are public.
"""
