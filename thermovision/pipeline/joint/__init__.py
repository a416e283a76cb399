"""One fit of all the runs of a study.

`priors` says what is unknown in each curve and which runs share it; `disturbances` adds the air,
hum and a warm start; `gaussian` solves the linear problem and `solving` the whole one; `assessing`
and `forecast` say what the result rests on and what would improve it.
"""
