"""What a study says about its report."""

from typing import Literal

from pydantic import Field

from thermovision.core.settings import Settings

Ordinate = Literal["temperature", "rise", "rise_per_watt", "share_of_peak"]


class Chart(Settings):
    """Any runs and sensors on one chart."""

    title: str = ""
    runs: tuple[str, ...] = ()  # as "Specimen, Run 1", or a specimen for all of its; all if empty
    sensors: tuple[str, ...] = ()  # "contact", "camera", "heater" or a region; else the first two
    show: Ordinate = "rise"


class ReportSettings(Settings):
    appendix: bool = Field(
        default=True,
        title="Include the appendix",
        description="Each specimen's pictures and fits, the calibration, the method and the files.",
    )
    chart: tuple[Chart, ...] = ()  # one of all runs, if left out
