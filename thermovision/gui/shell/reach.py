"""Which runs an edit is for: the choice, and a notice whenever an edit falls short of it."""

from PySide6.QtWidgets import QApplication, QComboBox, QFrame, QHBoxLayout, QWidget

from thermovision.gui.shell.steps import Scope
from thermovision.gui.state.session import Session
from thermovision.gui.widgets.locating import setting_of
from thermovision.gui.widgets.parts import button, tool_button
from thermovision.gui.widgets.theme import GAP, MARGIN, named, styled, text_label
from thermovision.study.document import Study
from thermovision.study.editing import OF_ONE_RUN, Reach, Shortfall, shortfall

_REACHES = {Reach.STUDY: "All runs", Reach.SPECIMEN: "This specimen", Reach.RUN: "This run"}
_MOST_NAMED = 3


class ReachChoice(QWidget):
    """Shows only where it governs, and gives way to "This run only" where that is the truth."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.scope: Scope = "study"
        self.choice = named(
            QComboBox(), "Edits apply to", "The runs that a change on this page is made for"
        )
        self.choice.addItems(list(_REACHES.values()))
        self.fixed = text_label("This run only", "heading")
        self.fixed.setMinimumSize(self.choice.sizeHint())
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (text_label("Edits apply to", "hint"), self.choice, self.fixed):
            row.addWidget(widget)

        self.choice.activated.connect(lambda index: session.set_reach(Reach(index)))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        for signal in (session.reach_changed, session.changed, application.focusChanged):
            signal.connect(self._refresh)

    def set_scope(self, scope: Scope) -> None:
        self.scope = scope
        self._refresh()

    def _refresh(self) -> None:
        several = sum(len(specimen.run) for specimen in self._session.study.specimen) > 1
        is_fixed = self.scope == "run" or setting_of(QApplication.focusWidget()) in OF_ONE_RUN
        self.choice.setCurrentIndex(self._session.reach)
        self.choice.setVisible(not is_fixed)
        self.fixed.setVisible(is_fixed)
        self.setVisible(several and self.scope != "study")


class ShortfallNotice(QFrame):
    """Names the runs that the last edit left out, until the study or the run in view changes."""

    def __init__(self, session: Session, reach: ReachChoice) -> None:
        super().__init__()
        self._session, self._reach = session, reach
        self._shortfall: Shortfall | None = None
        self.label = text_label(wrap=True)
        self._complete_button = button("Change them too", self._complete)
        row = QHBoxLayout(styled(self, "lacking"))
        row.setContentsMargins(MARGIN, GAP // 2, MARGIN, GAP // 2)
        row.addWidget(self.label, 1)
        row.addWidget(self._complete_button)
        row.addWidget(tool_button("✕", "Close this notice", self.hide))
        self.hide()
        session.changed.connect(self.hide)
        session.edited.connect(self._check)

    def _check(self, before: Study) -> None:
        session = self._session
        if not self._reach.choice.isVisible():
            return
        self._shortfall = missed = shortfall(before, session.study, session.place, session.reach)
        if missed and missed.completed:
            names = [setup.title for setup in missed.runs]
            if len(names) > _MOST_NAMED + 1:
                names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
            self.label.setText(f"These runs keep a setting of their own: {'; '.join(names)}.")
        elif missed:
            self.label.setText("Only this run was changed: each run has this setting for itself.")
        self._complete_button.setVisible(bool(missed and missed.completed))
        self.setVisible(missed is not None)

    def _complete(self) -> None:
        if self._shortfall and (completed := self._shortfall.completed):
            self._session.apply("Change the other runs too", lambda _: completed)
