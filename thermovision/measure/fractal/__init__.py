"""Box counting and its kin. The modules that need numba are imported when first used."""

from thermovision.measure.fractal.drawing import box_grid, local_dimension
from thermovision.measure.fractal.findings import fractal_findings
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.fractal.spectrum import spectrum
from thermovision.measure.fractal.threshold import Split, split

__all__ = [
    "FractalSettings", "Split", "box_grid", "fractal_findings", "local_dimension", "spectrum",
    "split",
]  # fmt: skip
