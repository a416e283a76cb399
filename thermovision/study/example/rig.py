"""What the sensors of a film rig read, with the faults of its specimens, mountings and runs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.study.document import Film
from thermovision.study.example.faults import Faults
from thermovision.study.example.finite_volumes import Cylinder, Joint, Part, Plane, Slab

CELL = Plane("heater", capacity=415.0, conductance=0.0325)  # 0.25 mm of silicon
VOLTS_PER_KELVIN = 4.05e-5  # type K at room temperature
_REST = 1800.0  # s from pulse to pulse, at a warm start
_HEATER_NOISE = 0.02  # K


@dataclass(frozen=True)
class Campaign:
    """What is simulated. The defaults are three films on PMMA, on an ideal rig."""

    block: Mapping[str, float] = field(
        default_factory=lambda: {
            "conductivity": 0.193,
            "specific_heat": 1450.0,
            "density": 1182.0,
            "surface_loss": 8.0,
            "distance": 0.006,
            "backing": 0.015,
            "cover": 0.0,
            "radius": 0.015,
        }
    )
    reference: str = "Bare PMMA"
    films: Mapping[str, tuple[Film, float]] = field(  # as they truly are, with their conductivity
        default_factory=lambda: {
            "Clear EVA": (Film(thickness=0.00045, heat_capacity=2.0e6), 0.32),
            "White backsheet": (Film(thickness=0.00035, heat_capacity=1.6e6), 0.18),
            "Silicone gel": (Film(thickness=0.0006, heat_capacity=1.5e6), 0.17),
        }
    )
    faults: Faults = field(default_factory=dict)
    repeats: int = 3
    remounted: bool = False  # for each run
    heater_temperature: bool = False  # is logged
    laminated_cells: bool = False  # heat the films; the reference keeps its foil
    bubble: bool = False  # whether a flash recording shows one under the first film
    frames: int = 100
    interval: float = 5.0  # s; the log lasts a fifth longer than the frames
    pulse: tuple[float, float] | None = None  # start and duration in s; else shares of the frames'
    peak: float = 3.0  # K at the sensor, which the heater is set to give
    palette: str = "iron"
    contact_noise: float = 0.003  # K
    camera_noise: float = 0.04  # K a pixel
    seed: int = 1


@dataclass(frozen=True, eq=False)
class SimulatedRun:
    """Temperatures are rises above the thermostat, in K."""

    time: Floats
    logged_flux: Floats  # W/m², with what the leads take
    thermocouple: Floats
    heater: Floats
    radii: Floats
    face: Floats  # times × radii, as it truly is
    camera_gain: float
    camera_drift: Floats  # of every pixel alike
    truth: dict[str, float]


@dataclass(frozen=True, eq=False)
class SimulatedSpecimen:
    name: str
    stated: Film | None  # as its owner would describe it
    resistance: float  # m²·K/W of one layer of the film, without its joints
    runs: list[SimulatedRun]


@dataclass(frozen=True)
class _Mounting:
    joints: tuple[float, ...]  # from the bottom: block, film, heater, film, block
    lag: float
    off_axis: float
    depth: float
    leads: float


def simulate_campaign(
    campaign: Campaign, random: np.random.Generator
) -> Iterator[SimulatedSpecimen]:
    """The reference, and then each film. Identical films are stated with the same errors."""
    size: Faults = defaultdict(float, campaign.faults)
    thicker = size["block_thickness"] * random.choice([-1, 1])
    heater_gain = 1 + size["heater_gain"] * random.normal()
    stated = {
        each: _stated(each[0], size, random) for each in dict.fromkeys(campaign.films.values())
    }
    for name in (campaign.reference, *campaign.films):
        film = campaign.films.get(name)
        block = dict(campaign.block)
        block["distance"] += thicker + size["other_discs"] * random.uniform(-1, 1)
        block["surface_loss"] *= random.lognormal(0, size["specimen_loss"])
        runs, mounting = [], _mount(size, random)
        for _ in range(campaign.repeats):
            mounting = _mount(size, random) if campaign.remounted else mounting
            run = _run(campaign, block, film, mounting, size, random)
            runs.append(replace(run, heater=heater_gain * run.heater))
        resistance = film[0].thickness / film[1] if film else 0.0
        yield SimulatedSpecimen(name, stated[film] if film else None, resistance, runs)


def _stated(film: Film, size: Faults, random: np.random.Generator) -> Film:
    def handbook(value: float | None, fault: str) -> float | None:
        return value and float(f"{value * random.lognormal(0, size[fault]):.3g}")

    return film.changed(
        thickness=handbook(film.thickness, "film_thickness"),
        heat_capacity=handbook(film.heat_capacity, "film_capacity"),
    )


def _mount(size: Faults, random: np.random.Generator) -> _Mounting:
    return _Mounting(
        joints=tuple(size["joints"] * random.lognormal(0, 0.45, 4)),
        lag=size["sensor_lag"] * random.uniform(0.5, 1.5),
        off_axis=random.rayleigh(size["sensor_off_axis"]),
        depth=size["sensor_depth"] * random.uniform(0.3, 1.7),
        leads=size["leads"] * random.uniform(0.5, 1.5),
    )


def _stack(
    block: Mapping[str, float], film: tuple[Film, float] | None, heater: Plane, mounting: _Mounting
) -> list[Part]:
    def disc(thickness: float) -> Slab:
        return Slab(thickness, block["conductivity"], block["density"] * block["specific_heat"])

    lowest, below, above, highest = map(Joint, mounting.joints)
    middle: list[Part] = [below, heater, above]
    if film:
        layer = Slab(film[0].thickness, film[1], film[0].heat_capacity or 0.0)
        middle += [layer, highest]
        if film[0].sides == 2:
            middle = [lowest, layer, *middle]
    return [
        disc(block["backing"]),
        *middle,
        disc(block["distance"] - mounting.depth),
        Plane("thermocouple"),
        disc(mounting.depth),
        Plane("face"),
        disc(block["cover"]),
    ]


def _run(
    campaign: Campaign,
    block: Mapping[str, float],
    film: tuple[Film, float] | None,
    mounting: _Mounting,
    size: Faults,
    random: np.random.Generator,
) -> SimulatedRun:
    heater = CELL if film and campaign.laminated_cells else Plane("heater", size["heater_capacity"])
    loss = block["surface_loss"] * random.lognormal(0, size["run_loss"])
    rig = Cylinder(_stack(block, film, heater, mounting), "heater", block["radius"], loss)
    span = campaign.frames * campaign.interval
    start, duration = campaign.pulse or (round(0.1 * span), round(0.05 * span))
    time = np.arange(round(1.2 * span), dtype=float)

    rows = np.arange(duration + 1)
    shape = (1 + size["droop"] * np.expm1(-rows / 10)) ** 2 * (rows < duration)
    switches = start + rows - min(size["pulse_timing"], 1) * random.uniform()
    pulse = np.array([0.0, duration]), np.array([1.0, 0.0])
    flux = campaign.peak / rig.heated("face", time[::10], *pulse).max() * random.uniform(0.85, 1.1)
    earlier = time - start + _REST * random.uniform(0.9, 1.1)
    drift = size["air_drift"] * random.normal()
    swing = random.uniform(900, 1500), size["air_swing"] * np.exp(2j * np.pi * random.uniform())

    def rise(plane: str) -> Floats:
        return (
            rig.heated(plane, time, switches, flux * shape)
            + rig.heated(plane, earlier, *pulse) * flux * size["warm_start"]
            + rig.in_drifting_air(plane, time, drift)
            + rig.in_swinging_air(plane, time, *swing)
        )

    junction = rig.at(rise("thermocouple"), min(mounting.off_axis, 0.8 * block["radius"]))
    beat = np.sin(2 * np.pi * (time / random.uniform(10, 100) + random.uniform()))
    noise = size["hum"] / VOLTS_PER_KELVIN * beat
    noise += random.normal(0, campaign.contact_noise, len(time))
    shutter = random.normal(0, size["shutter"], len(time))[
        ((time + random.uniform(0, 60)) // 60).astype(int)
    ]
    return SimulatedRun(
        time,
        flux / (1 - mounting.leads) * np.interp(time - start, rows, shape, left=0),
        _lagged(junction, mounting.lag) + noise,
        rig.mean(rise("heater")) + random.normal(0, _HEATER_NOISE, len(time)),
        rig.radii,
        rise("face"),
        1 + size["emissivity"] * random.uniform(-1, 1),
        shutter + size["warm_up"] * random.uniform(-1, 1) * np.exp(-time / 600),
        {"flux": flux, "surface_loss": loss, "distance": block["distance"], "lag": mounting.lag},
    )


def _lagged(values: Floats, lag: float) -> Floats:
    """What a first-order sensor reads of `values`, which are 1 s apart and linear in between."""
    if not lag:
        return values
    kept, behind = math.exp(-1 / lag), [lag * (values[1] - values[0])]
    for step in np.diff(values):
        behind.append(kept * behind[-1] + (1 - kept) * lag * step)
    return values - np.array(behind)
