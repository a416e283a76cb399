"""Per-pixel methods over a whole sequence: the plugin contract, and the pass that feeds it.

Start at `contract.py`, then `histories.py`.
"""
