"""The sun's angle on a plane, from the place and the log's clock."""

import numpy as np

from thermovision.core.errors import InputError, Question
from thermovision.core.series import Log
from thermovision.readers.preparation.settings import Sun

_STEP = 120.0  # s; the sun's direction is all but linear over it


def with_incidence(log: Log, sun: Sun) -> Log:
    """`log` with the channel `incidence`, in degrees from the plane's normal (NREL's SPA).

    It is at least 90° while the sun is below the horizon.
    """
    import pandas as pd
    from pvlib import irradiance, solarposition

    if log.start is None:
        remedy = "Choose a time column with dates, or give date_order (--date-order ORDER)."
        raise InputError(None, "The sun's angle needs the log's date and time of day.", remedy)
    if log.start.tzinfo is None:
        cause = "The sun's angle needs the time zone of the log's clock."
        remedy = "Give time_zone, such as UTC, +01:00 or Europe/Prague (--time-zone ZONE)."
        raise Question(None, cause, remedy, "time_zone")
    below = np.unique(np.floor(log.time / _STEP))
    knots = min(log.time, _STEP * np.union1d(below, below + 1), key=len)
    moments = pd.Timestamp(log.start) + pd.to_timedelta(knots, "s")
    place = solarposition.get_solarposition(moments, sun.latitude, sun.longitude)
    zenith, azimuth = (place[name].to_numpy() for name in ("apparent_zenith", "azimuth"))
    angle = irradiance.aoi(sun.tilt, sun.azimuth, zenith, azimuth)
    angle = np.where(zenith > 90, np.maximum(angle, 90), angle)
    return log.adding("incidence", np.interp(log.time, knots, angle), "°")
