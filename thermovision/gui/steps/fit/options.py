"""The fit's rarer settings: its window and loss, logged inputs, and values of one sensor."""

from functools import partial

from PySide6.QtWidgets import QWidget

from thermovision.core.findings import label
from thermovision.gui.state.session import Session
from thermovision.gui.steps.compare.preparation import channel_choices
from thermovision.gui.steps.page import changing, hint, with_entry
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumberField, NumbersField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Fold, fill
from thermovision.modelling.settings import CALIBRATION, FitSettings
from thermovision.modelling.values import is_number
from thermovision.pipeline.model_context import HEATER_INPUTS, ModelContext
from thermovision.study.editing import TableName

_LOSSES = {"squares": "Least squares", "huber": "Robust (Huber)", "cauchy": "Very robust (Cauchy)"}
_ASSUMPTIONS = {"typical": "Typical of a real rig", "exact": "Exact (ideal rig)"}
_BASELINES = {None: "Fitted", "initial": "Level before the heating", "fixed": "Fixed value"}
_SENSORS: tuple[TableName, ...] = ("contact", "camera")


class Options(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fit = SettingsForm(FitSettings, empty=True)
        self.fit.add("window", "Fit window", field=NumbersField(("from", "to"), "s"))
        self.fit.add(
            "loss", "Method", ChoiceField(_LOSSES), "A robust method gives outliers less weight."
        )
        self.fit.add("output", "Measured quantity", ChoiceField())
        self.fit.add("monte_carlo", "Monte Carlo trials", tip="Checks the stated uncertainty.")
        self.fit.add("drift", "Fit a baseline drift")
        self.assumptions = Form()
        self.assumptions.put(
            "assume", ChoiceField(_ASSUMPTIONS), "Unstated tolerances",
            "With exact values, the intervals hold only if the rig is just as you describe it.",
        )  # fmt: skip
        self.whole = Form()  # the panel shows it above the values, as it changes what they mean
        self.whole.put(
            "camera.field", CheckField(), "Fit the whole picture, not a region's mean",
            "It needs the pixel size. The image's centre is taken as the plate's.",
        )  # fmt: skip
        self.other = Form()
        self.other.put("baseline", ChoiceField(_BASELINES))
        self.other.put("values.baseline", NumberField("°C"), "Baseline value")
        self.other.put(CALIBRATION, NumberField("%"), "Tolerance of the measured rise")
        self.other.put(
            "statistic", ChoiceField(), "Camera statistic", "The region's statistic that is fitted."
        )
        self.inputs, self.own = Form(), Form()
        self.which = self.own.put("name", ChoiceField(), "Parameter")
        for sensor in _SENSORS:
            self.own.put(sensor, NumberField(), f"{label(sensor)} sensor")
        self.own.put("separate", CheckField(), "Fit separately for each curve")
        self._inputs_fold = Fold("Inputs from the log", self.inputs)
        self._about_own = hint()
        fill(
            self,
            self.assumptions,
            self._inputs_fold,
            Fold("Fit options", self.fit, self.other),
            Fold("Values for one sensor", self._about_own, self.own),
        )
        self._context: ModelContext | None = None
        self.fit.edited.connect(partial(self._edit, "model"))
        self.assumptions.edited.connect(self._change_other)
        self.whole.edited.connect(self._change_other)
        self.other.edited.connect(self._change_other)
        self.inputs.edited.connect(partial(self._change_entry, "model", "inputs"))
        self.own.edited.connect(self._change_own)

    def show_context(self, context: ModelContext) -> None:
        self._context, model, settings, run = context, context.model, context.settings, context.run
        first, *others = (each.name for each in model.outputs)
        self.fit.fields["output"].set_choices({None: label(first)} | {n: label(n) for n in others})
        self.fit.show_row("output", bool(others))
        self.fit.show_settings(settings)
        self.assumptions.show_values({"assume": settings.assume})
        self.whole.show_values({"camera.field": context.camera.field})
        can_fit_pixels = model.field is not None and context.camera.has_frames
        self.whole.setVisible(can_fit_pixels or context.camera.field)
        statistics = run.camera.measurement.units if run and run.camera else ["mean"]
        self.other.fields["statistic"].set_choices({name: label(name) for name in statistics})
        baseline = settings.values.get("baseline")
        is_fixed = isinstance(baseline, float)
        self.other.show_values(
            {
                **settings.tolerances,
                "statistic": context.camera.statistic,
                "baseline": "fixed" if is_fixed else baseline,
                "values.baseline": baseline if is_fixed else None,
            }
        )
        self.other.show_row("baseline", model.baseline)
        self.other.show_row("values.baseline", is_fixed)
        self.other.fields["values.baseline"].set_unit(
            context.measured[0][1].unit if context.measured else "°C"
        )
        self.other.show_row("statistic", context.camera.has_frames)

        names = [signal.name for signal in model.inputs if signal.name not in HEATER_INPUTS]
        self.inputs.keep(names, ChoiceField, label)
        channels = channel_choices(run.contact.log if run and run.contact else None)
        for key, field in self.inputs.fields.items():
            found = None if key in settings.inputs else context.channels.get(key)
            field.set_choices(
                {None: f"Automatic: {found.name}" if found else "Not logged"} | channels
            )
        self.inputs.show_values(settings.inputs)
        if any(each.name in names for each in context.lacking):
            self._inputs_fold.set_open(True)
        self._inputs_fold.setVisible(bool(names and context.contact.path))

        numbers = {each.name: each for each in model.parameters if is_number(each)}
        own = [
            name for name in numbers if name in (*context.contact.values, *context.camera.values)
        ]
        in_use = f" In use for: {', '.join(map(label, own)).lower()}." if own else ""
        self._about_own.setText(
            f"Where the two differ, as in their distance from the heater.{in_use}"
        )
        self.which.set_choices({name: numbers[name].quantity.label for name in (*own, *numbers)})
        if name := self.which.value():
            for sensor in _SENSORS:
                self.own.fields[sensor].set_unit(
                    numbers[name].unit, numbers[name].quantity.display_unit
                )
                self.own.fields[sensor].set_value(getattr(context, sensor).values.get(name))
            self.own.fields["separate"].set_value(name in settings.separate)

    def _edit(self, table: TableName, key: str, value: object) -> None:
        self._session.edit(changing(key), table, **{key: value})

    def _change_entry(self, table: TableName, key: str, name: str, value: object) -> None:
        entries = with_entry(getattr(getattr(self._session, table), key), name, value)
        self._session.edit(changing(name), table, **{key: entries})

    def _change_other(self, key: str, value: object) -> None:
        if key == CALIBRATION:
            self._change_entry("model", "tolerances", key, value)
        elif key == "assume":
            self._edit("model", key, value)
        elif key == "camera.field":
            self._edit("camera", "field", value or None)
        elif key in ("baseline", "values.baseline"):
            measured = self._context.measured if self._context else []
            first = float(f"{measured[0][1].known().values[0]:.5g}") if measured else 0.0
            self._change_entry("model", "values", "baseline", first if value == "fixed" else value)
        else:
            self._edit("camera", key, value)

    def _change_own(self, key: str, value: object) -> None:
        name = self.which.value()
        if key == "separate":
            others = [each for each in self._session.model.separate if each != name]
            self._edit("model", key, [*others, name] if value else others or None)
        elif key in _SENSORS:
            self._change_entry(key, "values", name, value)
        elif self._context:
            self.show_context(self._context)
