"""Figures laid out as a list of marks, which is then written as SVG, PDF or pixels.

A report has dozens of figures, and matplotlib's axes take some 70 ms each and a second to import.
So the layout and SVG are made here, and matplotlib draws the same marks as PDF and as pixels.
"""
