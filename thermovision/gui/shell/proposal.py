"""The specimens and runs that a dropped folder seems to hold, to be confirmed or corrected."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.theme import GAP, MARGIN, named, styled, text_label
from thermovision.readers.names import listed
from thermovision.study.document import Study
from thermovision.study.proposal import CameraFiles, Proposal, ProposedRun

_CAMERA, _LOG, _SPECIMEN = range(3)


class ProposalDialog(QDialog):
    """`joins` says whether the runs are for the open study, or for a new one."""

    def __init__(self, proposal: Proposal, study: Study, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Confirm the runs")
        self.resize(860, min(190 + 30 * len(proposal.runs), 660))
        self.joins = False
        self._proposal = proposal
        logs = [None, *(run.log for run in proposal.runs if run.log)]
        self._logs = {log: self._describe(log) for log in logs}
        self._names: list[QLineEdit] = []
        self._choices: list[ChoiceField] = []
        self._current = [run.specimen for run in proposal.runs]
        self._table = named(QTableWidget(len(proposal.runs), 3), "Proposed runs")
        self._table.setHorizontalHeaderLabels(["Thermographs", "Log", "Specimen"])
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self._table.verticalHeader().hide()
        self._table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._table.setWordWrap(False)
        self._table.setShowGrid(False)
        self._table.setTabKeyNavigation(False)
        for row, run in enumerate(proposal.runs):
            self._add_row(row, run)
        self._reference = named(QComboBox(minimumContentsLength=20), "Reference specimen")
        self._list_specimens(proposal.reference)
        self._buttons = self._make_buttons(bool(study.specimen))
        self._lay_out()
        self._table.itemChanged.connect(self._check)

    def proposal(self) -> Proposal:
        runs = tuple(
            ProposedRun(self._current[row], run.camera, self._choices[row].value())
            for row, run in enumerate(self._proposal.runs)
            if (item := self._table.item(row, _CAMERA))
            and item.checkState() == Qt.CheckState.Checked
        )
        runs = tuple(run for run in runs if run.camera or run.log)
        reference = self._reference.currentData()
        kept = any(run.specimen == reference for run in runs)
        return replace(self._proposal, runs=runs, reference=reference if kept else None)

    def _add_row(self, row: int, run: ProposedRun) -> None:
        item = QTableWidgetItem(self._describe(run.camera))
        item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
        item.setCheckState(Qt.CheckState.Checked)
        choice = ChoiceField(self._logs, f"Log of run {row + 1}")
        choice.set_value(run.log)
        choice.edited.connect(lambda: self._take_log(row))
        name = named(QLineEdit(run.specimen), f"Specimen of run {row + 1}")
        name.editingFinished.connect(lambda: self._rename(row))
        self._table.setItem(row, _CAMERA, item)
        self._table.setCellWidget(row, _LOG, choice)
        self._table.setCellWidget(row, _SPECIMEN, name)
        self._choices.append(choice)
        self._names.append(name)

    def _make_buttons(self, has_study: bool) -> QDialogButtonBox:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        accept = QDialogButtonBox.ButtonRole.AcceptRole
        self._accepting = [buttons.addButton("Create the study", accept)]
        if has_study:
            self._accepting[0].setText("Start a new study")
            self._accepting.append(buttons.addButton("Add to this study", accept))
            self._accepting[1].pressed.connect(lambda: setattr(self, "joins", True))
            self._accepting[0].pressed.connect(lambda: setattr(self, "joins", False))
        styled(self._accepting[-1], "primary").setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons

    def _lay_out(self) -> None:
        proposal, count = self._proposal, len(self._proposal.runs)
        advice = (
            "Check that each recording has its own log, and untick what does not belong. "
            "Runs with the same specimen are repeats of it."
        )
        if proposal.left_out:
            lone = listed([self._describe(path) for path in proposal.left_out], 3)
            advice += f" Single images were left out: {lone}."
        found = f"{count} run{'s' * (count > 1)} in {proposal.folder.name}"
        last = QHBoxLayout()
        last.addWidget(text_label("Reference specimen (no film)"))
        last.addWidget(self._reference)
        last.addWidget(self._buttons, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        column.setSpacing(GAP)
        column.addWidget(text_label(found, "title", wrap=True))
        column.addWidget(text_label(advice, "hint", wrap=True))
        column.addWidget(self._table, 1)
        column.addLayout(last)

    def _describe(self, path: CameraFiles | None) -> str:
        if isinstance(path, tuple):
            return f"{len(path)} files in {self._describe(path[0].parent)}"
        if path is None:
            return "None"
        route = path.relative_to(self._proposal.folder)
        return path.name if route == Path() else str(route)

    def _take_log(self, row: int) -> None:
        """A log that is given to a recording is no longer a run of its own."""
        runs, log = self._proposal.runs, self._choices[row].value()
        for other, run in enumerate(runs if runs[row].camera else ()):
            item = self._table.item(other, _CAMERA)
            if item and not run.camera and self._choices[other].value() == log:
                item.setCheckState(Qt.CheckState.Unchecked)
        self._check()

    def _rename(self, row: int) -> None:
        """A new name in a specimen's first row renames it; any other name moves the one run."""
        old, new = self._current[row], self._names[row].text().strip() or self._current[row]
        whole = self._current.index(old) == row and new not in self._current
        for index, name in enumerate(self._current):
            if index == row or (whole and name == old):
                self._current[index] = new
                self._names[index].setText(new)
        reference = self._reference.currentData()
        self._list_specimens(new if whole and reference == old else reference)

    def _list_specimens(self, reference: str | None) -> None:
        self._reference.clear()
        self._reference.addItem("None")
        for name in dict.fromkeys(self._current):
            self._reference.addItem(name, name)
        self._reference.setCurrentIndex(max(self._reference.findData(reference), 0))

    def _check(self) -> None:
        for button in self._accepting:
            button.setEnabled(bool(self.proposal().runs))
