"""The study's title, its specimens and their films, and the files of the run in view."""

from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import Panel
from thermovision.gui.steps.study.specimens import SpecimenGrid
from thermovision.gui.widgets.dialogs import choose_files, choose_folder
from thermovision.gui.widgets.fields import CheckField, FileField, TextField
from thermovision.gui.widgets.forms import Form
from thermovision.gui.widgets.parts import column, fill, scrolling, tool_button
from thermovision.gui.widgets.theme import GAP, MARGIN, styled, text_label
from thermovision.study.editing import change_part, part

_WIDEST = 900
_FILMS = (
    "Each film's resistance is found against the specimen with no film. Leave a heat capacity "
    "empty unless you know it: it is then fitted."
)


class DetailsPage(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title = Form()
        self.title.put("title", TextField(), "Title of the study")
        self.specimens = SpecimenGrid(session)
        self.run = Form()
        self.run.put("name", TextField())
        self.run.put("camera", _SequenceField(), "Thermographs")
        self.run.put("contact", FileField(), "Log")
        self.run.put("exclude", CheckField(), "Leave this run out of the comparison")
        self._heading, self._facts = text_label(role="heading"), text_label(role="hint", wrap=True)
        self._heading.setMinimumWidth(1)
        self._specimens_card = _card(self.specimens, text_label(_FILMS, "hint", wrap=True))
        self._run_card = _card(self._heading, self.run, self._facts)
        sheet = column(_card(self.title), self._specimens_card, self._run_card, None)
        sheet.setMaximumWidth(_WIDEST)
        fill(self, scrolling(sheet, "Details")).setContentsMargins(MARGIN, GAP, MARGIN, GAP)

        self.title.edited.connect(self._set_title)
        self.run.edited.connect(self._edit_run)
        self.follow(session.frame_cache.opened)

    def refresh(self) -> None:
        session, setup, sequence = (
            self.session,
            self.session.setup,
            self.session.frame_cache.sequence,
        )
        self.title.show_values({"title": session.study.title})
        self.specimens.refresh()
        self._specimens_card.setVisible(bool(session.study.specimen))
        self._run_card.setVisible(setup is not None)
        if setup is None:
            return
        self._heading.setText(setup.title)
        self.run.fields["name"].setPlaceholderText(setup.name)
        self.run.show_values(
            {
                "name": part(session.study, setup.place).name,
                "camera": setup.camera.path,
                "contact": setup.contact.path,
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
        session, changes = self.session, {key: value or None}
        if key == "camera":
            session.edit("Choose thermographs", "camera", path=value)
        elif key == "contact":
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
