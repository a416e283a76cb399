"""What a map method declares. Its form, its command and its report section follow from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from thermovision.core.arrays import Image
from thermovision.core.series import Series
from thermovision.modelling.contract import Parameter, Values


@dataclass(frozen=True, eq=False)
class Map:
    """One number for each pixel.

    Parameters
    ----------
    label, unit
        Its plain name, such as "Amplitude", and its SI unit.
    image
        Rows × columns; NaN where a pixel is unknown or lost in noise.
    uncertainty
        Each pixel's standard uncertainty, where the method can give one.
    """

    label: str
    unit: str
    image: Image = field(repr=False)
    uncertainty: Image | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class MapResult:
    """What a method found.

    Parameters
    ----------
    maps
        By name, the most useful first.
    values
        The method's parameters as they were used, with those that it worked out.
    fitted
        ``fitted(x, y)`` is the curve in °C that the method fitted to that pixel's history.
    """

    maps: Mapping[str, Map]
    values: Values = field(default_factory=dict)
    fitted: Callable[[int, int], Series] | None = field(default=None, repr=False)
    warnings: Sequence[str] = ()

    def arrays(self) -> dict[str, Image]:
        """Each map by its name, and after them the uncertainties as NAME_uncertainty."""
        return {name: each.image for name, each in self.maps.items()} | {
            f"{name}_uncertainty": each.uncertainty
            for name, each in self.maps.items()
            if each.uncertainty is not None
        }


@dataclass(frozen=True)
class MapMethod:
    """A function ``function(histories, **parameters)``, and all that the host must know of it.

    Parameters
    ----------
    name, title, summary
        Its name in commands and studies, its plain name, and one sentence on what it shows.
    optional
        The parameters with no default that the function works out when it is passed None.
    """

    name: str
    title: str
    summary: str
    function: Callable[..., MapResult]
    parameters: Sequence[Parameter] = ()
    _: KW_ONLY
    optional: Sequence[str] = ()

    def describe(self, parameter: Parameter) -> str:
        """The parameter's name, unit and help, and what holds if it is not given."""
        unit = ", ".join(parameter.choices) or parameter.unit
        unset = "Required." if parameter.default is None else f"Default: {parameter.default}."
        if parameter.name in self.optional:
            unset = "Found if left out."
        return f"{parameter.quantity.label}{f' ({unit})' * bool(unit)}. {parameter.help}. {unset}"
