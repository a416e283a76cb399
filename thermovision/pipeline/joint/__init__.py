"""One fit of all the runs of a study.

`tolerances` and `priors` say what is unknown in each curve and which runs share it;
`disturbances` adds the air, hum and a warm start; `gaussian` solves the linear problem and
`solving` the whole one; `assessing`, `faults` and `forecast` say what the result rests on and
what would improve it.
"""
