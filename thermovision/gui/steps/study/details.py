"""The study's title, its specimens and their films, and the files of the run in view."""

from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from thermovision.gui.state.session import Session
from thermovision.gui.state.workflows import features
from thermovision.gui.steps.page import SessionPanel
from thermovision.gui.steps.study.exported import ExportedCurve
from thermovision.gui.steps.study.specimens import MAIN, MORE, SpecimenGrid
from thermovision.gui.widgets.dialogs import choose_files, choose_folder
from thermovision.gui.widgets.fields import CheckField, FileField, NameOrNumberField, TextField
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.parts import Fold, column, fill, scrolling, tool_button
from thermovision.gui.widgets.theme import GAP, MARGIN, styled, text_label
from thermovision.study.editing import change_part, part

_WIDEST = 1100
_FILMS = (
    "Each film's resistance is found against the reference, which has no film. A measured heat "
    "capacity narrows the result."
)
_MOUNTING = (
    "Runs with the same name or number here were made without taking the rig apart. Remounted "
    "runs show how much the joints vary."
)


class DetailsPage(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title = Form()
        self.title.put("title", TextField(), "Title of the study")
        self.specimens, self.more = SpecimenGrid(session, MAIN), SpecimenGrid(session, MORE)
        self.more_fold = Fold("Shared materials and optical properties", self.more)
        self._films = column(text_label(_FILMS, "hint", wrap=True), self.more_fold)
        self.run = Form()
        self.run.put("name", TextField())
        self.run.put("camera.path", _SequenceField(), "Thermographs")
        self.run.put("contact.path", FileField(), "Log")
        self.run.put("mounting", NameOrNumberField(placeholder="Not remounted"), tip=_MOUNTING)
        self.run.put("exclude", CheckField(), "Exclude this run from the results")
        self._heading, self._facts = text_label(role="heading"), text_label(role="hint", wrap=True)
        self._heading.setMinimumWidth(1)
        self._specimens_card = _card(self.specimens, self._films)
        self.exported = ExportedCurve(session)
        self._run_card = _card(self._heading, self.run, self.exported, self._facts)
        sheet = column(_card(self.title), self._specimens_card, self._run_card, None)
        sheet.setMaximumWidth(_WIDEST)
        fill(self, scrolling(sheet, "Details")).setContentsMargins(MARGIN, GAP, MARGIN, GAP)

        self.exported.hide()
        self.title.edited.connect(self._set_title)
        self.run.edited.connect(self._edit_run)
        self.follow(session.frame_cache.opened, session.workflow_changed)

    def refresh(self) -> None:
        session, setup, sequence = (
            self.session,
            self.session.setup,
            self.session.frame_cache.sequence,
        )
        self.title.show_values({"title": session.study.title})
        with_films = "films" in features(session.study, session.workflow)
        self.specimens.refresh(with_films)
        self.more.refresh()
        self._films.setVisible(with_films)
        self.run.show_row("mounting", with_films)
        self._specimens_card.setVisible(bool(session.study.specimen))
        self._run_card.setVisible(setup is not None)
        if setup is None:
            return
        self.exported.refresh()
        self._heading.setText(setup.title)
        self.run.fields["name"].setPlaceholderText(setup.name)
        self.run.show_values(
            {
                "name": part(session.study, setup.place).name,
                "camera.path": setup.camera.path,
                "contact.path": setup.contact.path,
                "mounting": part(session.study, setup.place).mounting,
                "exclude": setup.excluded,
            }
        )
        self._facts.setVisible(sequence is not None)
        if sequence:
            rows, columns = sequence.shape
            facts = {"Frames": f"{len(sequence)} of {columns}×{rows}", **sequence.info}
            facts |= {"Times": sequence.time_source} if len(sequence) > 1 else {}
            self._facts.setText(" · ".join(f"{name}: {fact}" for name, fact in facts.items()))

    def _set_title(self, _: str, title: str | None) -> None:
        self.session.apply("Rename the study", lambda study: study.changed(title=title))

    def _edit_run(self, key: str, value: Any) -> None:
        session, changes = self.session, {key: None if value is False else value}
        if key == "camera.path":
            session.edit("Choose thermographs", "camera", path=value)
        elif key == "contact.path":
            session.edit("Choose a log", "contact", path=value)
        else:
            session.apply("Change a run", lambda s: change_part(s, session.place, **changes))


class _SequenceField(FileField):
    """A sequence is a folder, a file, or several files."""

    offer = "Files…"

    def __init__(self) -> None:
        super().__init__()
        layout = self.layout()
        assert layout
        folder = tool_button("Folder…", "Choose a folder of frames", self._ask_for_folder)
        layout.insertWidget(1, folder)  # type: ignore[attr-defined]

    def set_value(self, value: Any) -> None:
        several = isinstance(value, tuple) and len(value) > 0
        super().set_value(value[0].parent if several else value)
        if several:
            self.text.set_value(f"{len(value)} files in {value[0].parent.name}")

    def _ask_for_folder(self) -> None:
        if folder := choose_folder(self, "Choose the folder of frames"):
            self.edited.emit(folder)

    def _ask(self) -> None:
        if paths := choose_files(self, "Choose the thermographs"):
            self.edited.emit(paths[0] if len(paths) == 1 else tuple(paths))


def _card(*parts: QWidget) -> QFrame:
    card = styled(QFrame(), "card")
    fill(card, *parts, margin=MARGIN)
    return card
