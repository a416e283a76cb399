"""What the model gives: its curve, the fit's results, a simulation and a comparison of models."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton

from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.findings import Plot, Table, Trace, label
from thermovision.core.progress import Progress
from thermovision.gui.state.session import Session
from thermovision.gui.steps.fit.picker import model_title
from thermovision.gui.steps.page import BlocksPage, hint
from thermovision.gui.widgets.fields import ChoiceField, NumberField
from thermovision.gui.widgets.findings import alerts, findings_blocks
from thermovision.gui.widgets.parts import row
from thermovision.gui.widgets.theme import named, no_mnemonic
from thermovision.modelling.comparison import compare_models
from thermovision.modelling.contract import Model
from thermovision.modelling.fitting import Curve
from thermovision.modelling.preparation import prepare
from thermovision.modelling.presentation import TIME_LABEL, fit_findings, model_findings
from thermovision.modelling.registry import find_model, models
from thermovision.modelling.sensitivity import sensitivities
from thermovision.modelling.settings import FitSettings
from thermovision.modelling.simulation import simulate
from thermovision.modelling.values import find_signal, in_words
from thermovision.pipeline.model_context import ModelContext
from thermovision.pipeline.problems import FIT_NAMES
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import Block, Heading
from thermovision.report.fits import fit_tables


def model_context(session: Session, model: Model) -> ModelContext:
    """`model` with the settings and the run that `session` has in view."""
    return ModelContext(
        model, session.model, session.contact, session.camera, session.setup, session.run
    )


def live_plot(context: ModelContext) -> Plot:
    """The fitted curve once there is one; until then, the model with the values as they stand."""
    measured = context.measured
    signal = find_signal(context.model, "output", context.settings.output)
    unit = measured[0][1].unit if measured else signal.unit
    # The points keep their baseline, so they are no rise.
    quantity = "signal" if measured and signal.name == "rise" and unit != "K" else signal.name
    points = [Trace(name, s.time, s.values, "points") for name, s in measured if s.unit == unit]
    axes = TIME_LABEL, label("temperature" if unit == "°C" else quantity, unit)
    if fit := context.fit:
        curve = fit.curves[0]
        line = Trace("Fitted", curve.time, curve.fitted)
        if fit.field:  # its curve is not the region's
            points = [Trace("Warmest block", curve.time, curve.measured, "points")]
        elif not points:  # the channel names no unit, and the fit took it in the model's
            points = [Trace("Measured", curve.time, curve.measured, "points")]
        return Plot("Measured and fitted", *axes, [*points, line], span=curve.window)
    guessed = context.missing or set(context.free) - set(context.settings.values)
    title = "Preview with typical values" if guessed else "Preview"
    span = context.settings.window if measured else None
    return Plot(title, *axes, [*points, _preview(context, signal.name)], span=span)


def _preview(context: ModelContext, output: str) -> Trace:
    model, values, inputs, time = context.model, context.values, context.inputs, context.times()
    rise = simulate(model, time, values, inputs).outputs[output].values
    if not context.measured:
        return Trace("Model", time, rise)
    readings = Curve(context.measured[0][1], values, inputs, output)
    return Trace("Model", time, prepare(model, readings, FitSettings()).level + rise, "dashed")


class ModelPage(BlocksPage):
    """It is shown only once the models are loaded, so finding one takes no time."""

    def refresh(self) -> None:
        if model := models().loaded.get(self.session.model.name or ""):
            self.show_model(model_context(self.session, model))

    def show_model(self, context: ModelContext) -> None:
        raise NotImplementedError

    def fitted_run(self, context: ModelContext) -> RunResult | None:
        """The run if it has a fit; otherwise the page says what stands in the way."""
        if not (context.camera.path or context.contact.path):
            self.say("There is no run to fit. Under “Simulation” the model runs without one.")
        elif context.missing:
            self.say(f"The fit still needs the {in_words(context.missing)}.")
        elif run := self.fresh_run():
            if run.fits:
                return run
            reasons = [*map(sentences, run.errors)] or ["This run has no curve to fit."]
            self.say("\n\n".join(reasons))
        return None


class FitResultsPage(ModelPage):
    def __init__(self, session: Session) -> None:
        self.which = ChoiceField(name="Which fit")
        self.which.setFixedWidth(170)
        self._note = hint(wide=True)
        controls = row(self.which, self._note)
        super().__init__(session, "Results of the fit", controls)
        self._controls = controls
        self.which.edited.connect(self.refresh_if_shown)

    def show_model(self, context: ModelContext) -> None:
        run = self.fitted_run(context)
        self._controls.setVisible(bool(context.run and context.run.fits and not context.missing))
        if run:
            self.which.set_choices({kind: FIT_NAMES[kind] for kind in run.fits})
            apparent = (
                "Apparent values, with no film in the model. The film's own are under Report."
            )
            self._note.setText(apparent if run.setup.film else "")
            kind = self.which.value()
            self.blocks.run((run, kind), lambda _: _results(run, kind))


class SimulationPage(ModelPage):
    def __init__(self, session: Session) -> None:
        self.end = NumberField("s", "Simulate until", bounds=(1e-9, 1e10))
        self.end.setFixedWidth(110)
        controls = row(hint("Until"), self.end, None)
        super().__init__(session, "Simulation", controls, text="Simulating")
        self.end.edited.connect(self.refresh_if_shown)

    def show_model(self, context: ModelContext) -> None:
        end = self.end.value()
        self.end.suggest(context.usual_end)
        self.blocks.run((context, end), lambda progress: _simulation(context, end, progress))


class ModelComparisonPage(ModelPage):
    def __init__(self, session: Session) -> None:
        self.choose = named(QPushButton("Compare with"), "Models to compare with")
        controls = row(
            self.choose, hint("Only models that need no further values are listed.", wide=True)
        )
        super().__init__(session, "Comparison of models", controls, text="Comparing models")
        self.menu = QMenu(self)
        self.choose.setMenu(self.menu)
        self.menu.triggered.connect(self.refresh_if_shown)

    def show_model(self, context: ModelContext) -> None:
        self._list(context)
        chosen = [action.data() for action in self.menu.actions() if action.isChecked()]
        if not (run := self.fitted_run(context)):
            return
        if not chosen:
            self.say("Choose the models to compare on this run's curve.")
            return
        problem = run.problems[next(iter(run.fits))]

        def work(progress: Progress) -> list[Block]:
            compared = [problem.model, *map(find_model, chosen)]
            return findings_blocks(
                compare_models(compared, problem.curves, problem.settings, progress)
            )

        self.blocks.run((run, chosen), work)

    def _list(self, context: ModelContext) -> None:
        def is_comparable(other: Model) -> bool:
            known = {*context.values, *other.unknowns}
            needed = {each.name for each in other.parameters if each.default is None}
            return (
                other is not context.model
                and other.outputs[0].name == context.model.outputs[0].name
                and needed <= known
            )

        names = sorted(name for name, other in models().loaded.items() if is_comparable(other))
        if names != [action.data() for action in self.menu.actions()]:
            self.menu.clear()
            for name in names:
                action = self.menu.addAction(no_mnemonic(model_title(models().loaded[name])))
                action.setCheckable(True)
                action.setData(name)
        self.choose.setEnabled(bool(names))


class AboutPage(ModelPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "About the model")

    def show_model(self, context: ModelContext) -> None:
        model = context.model
        self.blocks.run(model.name, lambda _: findings_blocks(model_findings(model)))


def _results(run: RunResult, kind: str) -> list[Block]:
    fit = run.fits[kind]
    found = fit_findings(fit)
    failed = [name for each, name in FIT_NAMES.items() if each not in run.fits]
    failures = [*map(sentences, run.errors), *(w for w in run.warnings if w.subject in failed)]
    blocks = alerts([*fit.warnings, *failures])
    values, *further = found.all_tables()
    blocks += [values, *found.notes, *further, *found.plots]
    if len(run.fits) > 1:
        blocks += [
            replace(table, title="Each sensor's fit, side by side") for table in fit_tables([run])
        ][:1]
    for analysis in fit.analyses:
        blocks += [Heading(analysis.title), *findings_blocks(analysis)]
    return blocks


def _simulation(context: ModelContext, end: float | None, progress: Progress) -> list[Block]:
    model, values, inputs, time = context.model, context.values, context.inputs, context.times(end)
    simulation = simulate(model, time, values, inputs)
    outputs = simulation.outputs.values()
    headings = [label(each.name, each.unit) for each in outputs]
    blocks = alerts(simulation.warnings)
    if context.missing:
        blocks += alerts([f"Typical values stand in for the {in_words(context.missing)}."])
    for series, text in zip(outputs, headings, strict=True):
        trace = Trace(model_title(model), time, series.values)
        blocks.append(Plot(f"{label(series.name)}, simulated", TIME_LABEL, text, [trace]))
    try:
        output = context.settings.output or ""
        found = sensitivities(model, time, values, inputs, context.free, output, progress)
        blocks += [*found.plots, *findings_blocks(replace(found, plots=()))]
    except InputError as error:
        blocks.append(f"There are no sensitivity curves. {error.cause}")
    rows = np.column_stack([time, *(each.values for each in outputs)]).tolist()
    return [*blocks, Table("Simulated values", [TIME_LABEL, *headings], rows)]
