"""The model's form beside its sketch, its curve and its results."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QWidget

from thermovision.core.plugins import Plugins
from thermovision.gui.state.session import Session
from thermovision.gui.steps.fit.options import Options
from thermovision.gui.steps.fit.pages import (
    AboutPage,
    FitResultsPage,
    ModelComparisonPage,
    SimulationPage,
    live_plot,
    model_context,
)
from thermovision.gui.steps.fit.picker import ModelPicker, model_title
from thermovision.gui.steps.fit.schematics import schematic_of
from thermovision.gui.steps.fit.sketch import Sketch
from thermovision.gui.steps.page import SessionPanel, hint, split, tabs, with_entry
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.materials import MaterialButton
from thermovision.gui.widgets.parameters import ParameterForm, column_titles
from thermovision.gui.widgets.parts import SETTING, Later, Notice, button, card, column, row
from thermovision.gui.widgets.plots import PlotView
from thermovision.gui.widgets.theme import named, text_label
from thermovision.modelling.contract import Model, Parameter
from thermovision.modelling.registry import models
from thermovision.modelling.settings import CALIBRATION
from thermovision.modelling.values import in_words, replacers
from thermovision.pipeline.model_context import INPUTS, ModelContext, in_a_sentence, unset
from thermovision.study.design import share_design
from thermovision.study.document import Study
from thermovision.study.editing import change_settings
from thermovision.study.materials import TOLERANCES, Material

_FROM_HANDBOOK = {"density", "specific_heat", "conductivity"}
_ADVICE = "Choose the model that matches your experiment."
_POINTING = "Point at a value to see what it means."


class ModelPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._models: Mapping[str, Model] = {}
        self._explained: str | None = None  # the model that the sketch's text is about
        self.title, self._summary = text_label(role="subtitle", wrap=True), hint()
        self.title.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.choice = named(button("Change…", self._pick), "Choose a model")
        self.choice.setProperty(SETTING, "model.name")
        self.material = MaterialButton(
            "Fill in a common material",
            "Handbook values with their tolerances. Those that are fitted only start the fit.",
        )
        self._materials = row(self.material, None)
        self.missing, self.form = Notice(), ParameterForm(fitting=True)
        self._settings = Later(self._make_settings)
        self._settings.hide()
        self.sketch, self.help = Sketch(), hint()
        self.help.setFixedHeight(2 * self.help.fontMetrics().height() + 2)
        self.curve = PlotView(draggable=True)
        self.results = FitResultsPage(session)
        pages: dict[str, QWidget | Callable[[], QWidget]] = {
            "Results": self.results,
            "Simulation": lambda: self.simulation,
            "Compare models": lambda: self.comparison,
            "About": partial(AboutPage, session),
        }
        self.tabs = tabs("What the model gives", pages)
        self._curve_cover = Cover(self.curve)
        self._sketch_card = card(self.sketch, self.help)
        upper = split(self._sketch_card, self._curve_cover, 0.43, abreast=True)
        self._main = Cover(Later(split(upper, self.tabs, 0.42)))
        self._main.say("")
        self.arrange([row(self.title, self.choice), self._summary, self._settings], self._main, 420)

        self._loading = self.task(self._list_models, text="Loading the models")
        self._drawing = self.task(self.curve.show_plot, self._curve_cover)
        self.material.chosen.connect(self._fill_in)
        self.form.value_edited.connect(self._change_value)
        self.form.tolerance_edited.connect(self._change_tolerance)
        self.form.freed.connect(self._free)
        self.form.attended.connect(self._explain)
        self.curve.span_dragged.connect(self._change_window)

    def _make_settings(self) -> QWidget:
        head = self.missing, self.options.whole, self._materials, column_titles()
        return column(*head, self.form, self.options)

    @cached_property
    def options(self) -> Options:
        return Options(self.session)

    @cached_property
    def simulation(self) -> SimulationPage:
        return SimulationPage(self.session)

    @cached_property
    def comparison(self) -> ModelComparisonPage:
        return ModelComparisonPage(self.session)

    @property
    def _context(self) -> ModelContext | None:
        model = self._models.get(self.session.model.name or "")
        return model_context(self.session, model) if model else None

    def refresh(self) -> None:
        if not self._models:
            self._loading.run((), lambda _: models())
            return
        name, context = self.session.model.name, self._context
        self.title.setText(model_title(context.model) if context else name or "No model")
        self.choice.setText("Change…" if name else "Choose…")
        self._settings.setVisible(context is not None)
        self._summary.setText(f"{context.model.summary}." if context else "")
        if context is None:
            self._drawing.drop()
            advice = f"The model “{name}” is not installed." if name else _ADVICE
            self._main.say(advice, "Choose a model…", self._pick)
            return
        self._main.lift()
        parameters, entries = context.form
        self.form.show_entries(parameters, entries, context.fixed)
        self.options.show_context(context)
        self.missing.say([f"Still needed: {in_words(context.missing)}."] if context.missing else [])
        if name != self._explained:
            self._explained = name
            self.sketch.mark("")
            self.help.setText(_POINTING)
        self.sketch.show_schematic(schematic_of(context.model), parameters)
        self._sketch_card.setVisible(self.sketch.schematic is not None)
        self._materials.setVisible(bool(_handbook_names(context)))
        if inputs := [each.quantity.label for each in context.lacking if each.group == INPUTS]:
            self._drawing.drop()
            self._curve_cover.say(f"The preview needs the {in_words(map(in_a_sentence, inputs))}.")
        else:
            self._drawing.run(context, lambda _: live_plot(context))

    def _list_models(self, found: Plugins[Model]) -> None:
        self._models = found.loaded
        if self._models:
            self.refresh_if_shown()

    def _pick(self) -> None:
        if not self._models:
            return
        picker = ModelPicker(self._models, self.session.model.name, self)
        if picker.exec():
            self._choose(picker.chosen)
        picker.deleteLater()

    def _choose(self, name: str | None) -> None:
        """A value stays if the new model has it too, and in the same unit."""
        session, model, before = self.session, self._models.get(name or ""), self._context
        if model is None:
            self.change("model", "name", name)
            return
        units = model_context(session, model).units
        old_units = before.units if before else {}
        shared = {key for key, unit in units.items() if old_units.get(key, unit) == unit}

        def kept(entries: Mapping[str, Any]) -> dict[str, Any]:
            wanted = (*shared, CALIBRATION, *["baseline"] * model.baseline)
            return {key: each for key, each in entries.items() if key.partition(".")[0] in wanted}

        def change(study: Study) -> Study:
            old, where = session.model, (session.place, session.reach)
            changes: dict[str, Any] = {
                key: kept(getattr(old, key)) for key in ("values", "tolerances", "inputs")
            }
            if name != old.name:
                changes |= {"name": name, "free": None, "separate": None, "output": None}
            study = change_settings(study, *where, "model", changes)
            study = change_settings(
                study, *where, "contact", {"values": kept(session.contact.values)}
            )
            study = change_settings(
                study, *where, "camera", {"values": kept(session.camera.values)}
            )
            designs = (n for n, each in enumerate(study.analysis) if each.model == study.model.name)
            return study if (first := next(designs, None)) is None else share_design(study, first)

        session.apply(f"Choose the model {model_title(model)}", change)

    def _change_value(self, name: str, value: object) -> None:
        if context := self._context:
            values = with_entry(context.settings.values, name, value)
            self._edit(f"Change the {self._label(name)}", context.model, values, context.free)

    def _free(self, name: str, free: bool) -> None:
        if context := self._context:
            others = tuple(each for each in context.free if each != name)
            text = f"{'Fit' if free else 'Fix'} the {self._label(name)}"
            self._edit(text, context.model, context.settings.values, (*others, *[name] * free))

    def _edit(
        self, text: str, model: Model, values: dict[str, Any], free: tuple[str, ...], **more: Any
    ) -> None:
        """What is free is written down only where the values do not imply it."""
        implied = set(free) == set(unset(model, values))
        self.session.edit(text, "model", values=values, free=None if implied else free, **more)

    def _change_tolerance(self, name: str, value: object) -> None:
        tolerances = with_entry(self.session.model.tolerances, name, value)
        self.session.edit(
            f"Change the tolerance of {self._label(name)}", "model", tolerances=tolerances
        )

    def _fill_in(self, material: Material) -> None:
        if not (context := self._context):
            return
        names, settings, free = _handbook_names(context), context.settings, context.free
        values = settings.values | {name: float(getattr(material, name)) for name in names}
        tolerances = settings.tolerances | {n: TOLERANCES[n] for n in names if n not in free}
        self._edit(f"Fill in {material.name}", context.model, values, free, tolerances=tolerances)

    def _label(self, name: str) -> str:
        return in_a_sentence(self.form.rows[name].parameter.quantity.label)

    def _change_window(self, ends: tuple[float, float]) -> None:
        self.change("model", "window", [float(f"{end:.5g}") for end in ends])

    def _explain(self, parameter: Parameter) -> None:
        self.sketch.mark(parameter.name)
        self.help.setText(": ".join(dict.fromkeys((parameter.quantity.label, parameter.help))))


def _handbook_names(context: ModelContext) -> list[str]:
    """The parameters that a material has values for, but none that would displace an unknown."""
    parameters = context.model.parameters
    displacing = {name for p in parameters if p.name in context.free for name in replacers(p)}
    return [p.name for p in parameters if p.name in _FROM_HANDBOOK - displacing]
