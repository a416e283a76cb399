"""A test's logs as rows that hold every input, the outlet's temperature and the heat."""

from collections.abc import Iterator

import numpy as np

from thermovision import Case, Floats
from thermovision_models.collector import conditions
from thermovision_models.collector.iso9806.equation import INPUTS, Rig, specific_heat

Readings = dict[str, Floats]


def stretches(case: Case, rig: Rig) -> Iterator[Readings]:
    """Each part of each curve in which the log has no gap and the liquid flows."""
    for each in (case, *case.others):
        rows = _readings(each, rig)
        flowing = np.flatnonzero(rows["flow"] > 0.05 * rows["flow"].max())
        if len(flowing) < 2:
            continue
        intervals = np.diff(rows["time"][flowing])
        breaks = (intervals > 5 * np.median(intervals)) | (np.diff(flowing) > 1)
        for part in np.split(flowing, np.flatnonzero(breaks) + 1):
            yield {name: values[part] for name, values in rows.items()}


def _readings(case: Case, rig: Rig) -> Readings:
    assert case.curve is not None
    time, first = np.unique(case.curve.time, return_index=True)
    measured = case.curve.values[first]
    series = conditions.logged(INPUTS, case.inputs)
    rows = {"time": time} | {name: each.at(time) for name, each in series.items()}
    flow, inlet = rows["flow"], rows["inlet_temperature"]
    conditions.check_flow(flow, rig.gross_area)
    outlet = measured
    if case.output != "outlet_temperature":
        outlet = inlet
        for _ in range(3):  # the specific heat depends a little on the answer
            stream = np.maximum(flow, 1e-12) * specific_heat(rows, rig, (inlet + outlet) / 2)
            outlet = inlet + measured / stream
    heat = (
        rig.flow_factor * flow * specific_heat(rows, rig, (inlet + outlet) / 2) * (outlet - inlet)
    )
    return rig.corrected(rows) | {"outlet_temperature": outlet, "heat": heat}
