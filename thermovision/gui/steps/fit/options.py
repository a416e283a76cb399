"""The fit's rarer settings: its window and loss, logged inputs, and values of one sensor."""

from functools import partial

from PySide6.QtWidgets import QWidget

from thermovision.core.findings import label
from thermovision.gui.state.session import Session
from thermovision.gui.steps.compare.log import channel_choices
from thermovision.gui.steps.page import changing, hint, with_entry
from thermovision.gui.widgets.fields import CheckField, ChoiceField, NumberField, NumbersField
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Fold, fill
from thermovision.modelling.settings import CALIBRATION, FitSettings
from thermovision.modelling.values import is_number
from thermovision.pipeline.model_context import ModelContext
from thermovision.study.editing import TableName

_LOSSES = {"squares": "Least squares", "huber": "Robust (Huber)", "cauchy": "Very robust (Cauchy)"}
_SENSORS: tuple[TableName, ...] = ("contact", "camera")


class Options(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fit = SettingsForm(FitSettings, empty=True)
        self.fit.add("window", "Window in time", field=NumbersField(("from", "to"), "s"))
        self.fit.add("loss", "Method", ChoiceField(_LOSSES), "A robust one heeds wild points less.")
        self.fit.add("output", "What was measured", ChoiceField())
        self.fit.add("monte_carlo", "Monte Carlo trials", tip="Checks the stated uncertainty.")
        self.fit.add("drift", "Let the baseline drift")
        self.other = Form()
        self.other.put(CALIBRATION, NumberField("%"), "Tolerance of the measured rise")
        self.other.put("statistic", ChoiceField(), "Camera's statistic", "The one that is fitted.")
        self.inputs, self.own = Form(), Form()
        self.which = self.own.put("name", ChoiceField(), "Parameter")
        for sensor in _SENSORS:
            self.own.put(sensor, NumberField(), f"For the {sensor}")
        self.own.put("separate", CheckField(), "Fit it for each curve by itself")
        self._inputs_fold = Fold("Inputs from the log", self.inputs)
        self._about_own = hint()
        fill(
            self,
            self._inputs_fold,
            Fold("How it is fitted", self.fit, self.other),
            Fold("Values of one sensor", self._about_own, self.own),
        )
        self._context: ModelContext | None = None
        self.fit.edited.connect(partial(self._edit, "model"))
        self.other.edited.connect(self._change_other)
        self.inputs.edited.connect(partial(self._change_entry, "model", "inputs"))
        self.own.edited.connect(self._change_own)

    def show_context(self, context: ModelContext) -> None:
        self._context, model, settings, run = context, context.model, context.settings, context.run
        first, *others = (each.name for each in model.outputs)
        self.fit.fields["output"].set_choices({None: label(first)} | {n: label(n) for n in others})
        self.fit.show_row("output", bool(others))
        self.fit.show_settings(settings)
        statistics = run.camera.measurement.units if run and run.camera else ["mean"]
        self.other.fields["statistic"].set_choices({name: label(name) for name in statistics})
        self.other.show_values({**settings.tolerances, "statistic": context.camera.statistic})
        self.other.show_row("statistic", bool(context.camera.path))

        names = [signal.name for signal in model.inputs if signal.name != "heater"]
        self.inputs.keep(names, ChoiceField, label)
        channels = channel_choices(run.contact.log if run and run.contact else None)
        for field in self.inputs.fields.values():
            field.set_choices({None: "Not logged"} | channels)
        self.inputs.show_values(settings.inputs)
        self._inputs_fold.setVisible(bool(names and context.contact.path))

        numbers = {each.name: each for each in model.parameters if is_number(each)}
        own = [
            name for name in numbers if name in (*context.contact.values, *context.camera.values)
        ]
        in_use = f" In use for: {', '.join(map(label, own)).lower()}." if own else ""
        self._about_own.setText(
            f"Where the two differ, as in their distance from the heater.{in_use}"
        )
        self.which.set_choices({name: label(name) for name in (*own, *numbers)})
        if name := self.which.value():
            for sensor in _SENSORS:
                self.own.fields[sensor].set_unit(numbers[name].unit)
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
