"""A model's analyses: quick methods on the run's curve, and those that need no run at all."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton

from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.findings import label
from thermovision.core.plugins import Plugins
from thermovision.core.progress import Progress
from thermovision.core.quantity import Quantity
from thermovision.gui.state.session import Session
from thermovision.gui.steps.fit.picker import model_title
from thermovision.gui.steps.page import SessionPanel, changing, hint, with_entry
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.findings import BlocksView, findings_blocks
from thermovision.gui.widgets.parameters import ParameterForm
from thermovision.gui.widgets.parts import Notice, button, row
from thermovision.gui.widgets.theme import named, no_mnemonic, styled
from thermovision.modelling.analysis import analyse
from thermovision.modelling.contract import Analysis, Model, Parameter, Values
from thermovision.modelling.registry import models
from thermovision.modelling.values import MissingValues
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.model_context import Entries, constant_inputs
from thermovision.pipeline.problems import SENSORS
from thermovision.pipeline.results import run_study
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import Block
from thermovision.study import design
from thermovision.study.document import Request, Study

Key = str | int  # an analysis of the run's curve, or the place of one of the study's own
_EMPTY = (
    "Add an analysis that needs no measurement, such as a collector's yearly yield.\n\n"
    "The quick methods of the run's model, if it has any, are also listed here."
)


class AnalysesPanel(SessionPanel):
    """The study keeps an added analysis and reports it. A quick method's values are a trial."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._models: Mapping[str, Model] = {}
        self._keys: list[Key] = []
        self._missing: Collection[str] = ()
        self._trials: dict[str, dict[str, Any]] = {}
        self.listing = named(QListWidget(), "Analyses")
        self.listing.setSpacing(2)
        self.listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add_button = styled(
            named(QPushButton("Add an analysis"), "Add an analysis"), "primary"
        )
        self.menu = QMenu(self)
        self.add_button.setMenu(self.menu)
        self.remove_button = button("Remove", self._remove)
        self.sensor = ChoiceField(name="Curve to analyse")
        self._about, self.form = hint(), ParameterForm(fitting=False)
        self.view = BlocksView("Results of the analysis")
        self.cover = Cover(self.view)
        self.conflict = Notice()
        self.conflict.body.addWidget(button("Use this design everywhere", self._share_design))
        actions = row(self.add_button, self.remove_button, None)
        side = [actions, self.listing, self._about, self.conflict, self.sensor, self.form]
        self.arrange(side, self.cover, 370)
        self._loading = self.task(self._list_models, self.cover, text="Loading the models")
        self._analysing = self.task(
            self._show_blocks, self.cover, self._note_missing, text="Running the analysis"
        )
        self.listing.currentRowChanged.connect(self.refresh_if_shown)
        QShortcut(
            QKeySequence.StandardKey.Delete,
            self.listing,
            self._remove,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        session.opened.connect(self._trials.clear)
        self.sensor.edited.connect(self.refresh_if_shown)
        self.form.value_edited.connect(self._change_value)

    @property
    def _key(self) -> Key | None:
        return self._keys[self.listing.currentRow()] if self._keys else None

    def refresh(self) -> None:
        if not self._models:
            self._loading.run((), lambda _: models())
            return
        self._list()
        key = self._key
        self.remove_button.setVisible(isinstance(key, int))
        self.sensor.setVisible(isinstance(key, str))
        self.conflict.hide()
        if isinstance(key, int):
            self._show_request(self.session.study.analysis[key])
        elif key:
            self._show_method(self._models[self.session.model.name or ""], key)
        else:
            self._show_nothing(_EMPTY)

    def add(self, model: str, name: str) -> None:
        text = f"Add the {label(name).lower()}"
        self.session.apply(text, lambda study: design.add_request(study, model, name))
        self.listing.setCurrentRow(len(self._keys) - 1)

    def _list_models(self, found: Plugins[Model]) -> None:
        self._models = found.loaded
        self.menu.clear()
        for name, model in sorted(found.loaded.items()):
            if offered := [each for each in model.analyses if not each.needs_curve]:
                menu = self.menu.addMenu(no_mnemonic(model_title(model)))
                for analysis in offered:
                    text = no_mnemonic(f"{label(analysis.name)}  –  {analysis.summary}")
                    menu.addAction(text, partial(self.add, name, analysis.name))
        if self._models:
            self.refresh_if_shown()

    def _list(self) -> None:
        model = self._models.get(self.session.model.name or "") if self.session.setup else None
        methods = [each.name for each in model.analyses if each.needs_curve] if model else []
        entries: dict[Key, str] = {name: f"{label(name)}, of this run" for name in methods}
        for index, request in enumerate(self.session.study.analysis):
            of = self._models.get(request.model)
            entries[index] = f"{label(request.name)}: {model_title(of) if of else request.model}"
        shown = [self.listing.item(index).text() for index in range(self.listing.count())]
        if shown != list(entries.values()) or self._keys != list(entries):
            key, self._keys = self._key, list(entries)
            self.listing.blockSignals(True)
            self.listing.clear()
            self.listing.addItems(list(entries.values()))
            self.listing.setCurrentRow(self._keys.index(key) if key in entries else 0)
            self.listing.blockSignals(False)
            self.listing.setFixedHeight(
                min(len(entries), 6) * (self.listing.sizeHintForRow(0) + 4) + 6
            )
        self.listing.setVisible(bool(entries))

    def _show_nothing(self, text: str) -> None:
        self._about.clear()
        self.form.show_entries([], Entries({}))
        self._say(text)

    def _say(self, text: str) -> None:
        self._analysing.drop()
        self.cover.say(text)

    def _show_request(self, request: Request) -> None:
        model = self._models.get(request.model)
        analysis = _named(model, request.name)
        if not (model and analysis):
            self._show_nothing(f"“{request.name}” of “{request.model}” is not installed.")
            return
        is_shared = len(self.session.study.analysis) > 1
        note = "The study's analyses share one design." if is_shared else "It is in the report."
        self._about.setText(f"{analysis.summary}. {note}")
        warning = design.design_warning(self.session.study, request)
        self.conflict.say([str(warning)] if warning else [])
        request = request.changed(values=design.request_values(self.session.study, request))
        self._show_form(analysis, [*model.parameters, *constant_inputs(model)], request.values)
        study, cache = self.session.study.changed(analysis=None, panel=None), self.session.cache
        self._analysing.run((request, study), partial(_answer, model, request, study, cache))

    def _show_method(self, model: Model, name: str) -> None:
        analysis, values = _named(model, name), self._trials.get(name, {})
        assert analysis
        trial = " Values typed here are a trial, and are not in the report."
        self._about.setText(f"{analysis.summary}.{trial * bool(analysis.parameters)}")
        self._show_form(analysis, [], values)
        if not (run := self.current_run(self.cover)):
            self._analysing.drop()
        elif sensors := [sensor for sensor in SENSORS if sensor in run.problems]:
            self.sensor.set_choices({sensor: f"{label(sensor)} curve" for sensor in sensors})
            task = run, self.sensor.value(), name, values
            self._analysing.run(task, partial(_apply, *task))
        else:
            self._say(" ".join(["This run has no curve to analyse.", *map(sentences, run.errors)]))

    def _show_form(self, analysis: Analysis, others: list[Parameter], values: Values) -> None:
        """An analysis needs only the values that it reads, so only its error tells which."""
        own = [replace(each, group=label(analysis.name)) for each in analysis.parameters]
        optional = [p.name for p in (*own, *others) if p.name not in self._missing]
        self.form.show_entries([*own, *others], Entries(values, optional=optional))

    def _show_blocks(self, blocks: list[Block]) -> None:
        self._missing = ()
        self.view.show_blocks(blocks)
        self.refresh()

    def _note_missing(self, error: InputError) -> None:
        self._missing = error.names if isinstance(error, MissingValues) else ()
        self.refresh()
        if self._missing and self.form.request:
            self.cover.say(self.form.request)

    def _change_value(self, name: str, value: object) -> None:
        key = self._key
        if isinstance(key, int):
            self.session.apply(changing(name), lambda s: design.change_value(s, key, name, value))
        elif key:
            self._trials[key] = with_entry(self._trials.get(key, {}), name, value)
            self.refresh()

    def _share_design(self) -> None:
        if isinstance(key := self._key, int):
            self.session.apply("Use one design", lambda study: design.share_design(study, key))

    def _remove(self) -> None:
        kept = tuple(each for n, each in enumerate(self.session.study.analysis) if n != self._key)
        self.session.apply("Remove the analysis", lambda s: s.changed(analysis=kept or None))


class _NoFilms(Mapping[str, Quantity]):
    """Empty, and notes whether an analysis looked: only then is the study worth running."""

    was_read = False

    def __getitem__(self, name: str) -> Quantity:
        self.was_read = True
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        self.was_read = True
        return iter(())

    def __len__(self) -> int:
        return sum(1 for _ in iter(self))


def _named(model: Model | None, name: str) -> Analysis | None:
    return next((each for each in model.analyses if each.name == name), None) if model else None


def _answer(
    model: Model, request: Request, study: Study, cache: Cache, progress: Progress
) -> list[Block]:
    films = _NoFilms()
    try:
        found = analyse(model, request.name, request.values, films=films, progress=progress)
    except InputError:
        if not films.was_read:
            raise
    if films.was_read:
        results = run_study(study, cache, progress)
        known = {each.name: each.film.resistance for each in results.specimens if each.film}
        found = analyse(model, request.name, request.values, films=known, progress=progress)
    return findings_blocks(found)


def _apply(
    run: RunResult, sensor: str, name: str, own: dict[str, Any], progress: Progress
) -> list[Block]:
    """With the fit's results where there are some, as in the report."""
    problem, fit = run.problems[sensor], run.fits.get(sensor)
    curve, settings = problem.curves[0], problem.settings
    values = {**settings.values, **curve.values, **(fit.values if fit else {}), **own}
    beside = [each for each in problem.model.analyses if each.needs_curve]
    if fit and not own and len(fit.analyses) == len(beside):
        return findings_blocks(fit.analyses[[each.name for each in beside].index(name)])
    found = analyse(
        problem.model, name, values, curve.series, curve.inputs,
        window=settings.window, output=settings.output or "", progress=progress,
    )  # fmt: skip
    return findings_blocks(found)
