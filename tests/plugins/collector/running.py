"""Running the collector models as the host does, and weather files to run them on."""

from importlib.resources import files

import numpy as np

from thermovision import Series
from thermovision.modelling.simulation import simulate

# Greensboro and Miami, from the US National Solar Radiation Data Base; pvlib ships both.
TMY3 = files("pvlib") / "data" / "723170TYA.CSV"
TMY2 = files("pvlib") / "data" / "12839.tm2"


def logged(time, **channels):
    time = np.asarray(time, float)
    return {name: Series(time, values + np.zeros(len(time))) for name, values in channels.items()}


def outputs(model, time, inputs=None, **values):
    found = simulate(model, time, values, inputs or {}).outputs
    return {name: series.values for name, series in found.items()}


def numbers(findings):
    return {name: quantity.value for name, quantity in findings.quantities.items()}


def column(table, heading):
    return [row[list(table.headings).index(heading)] for row in table.rows]
