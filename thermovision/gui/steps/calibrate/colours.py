"""The settings of a false-colour picture: its bar and labels, then the finer ones folded away."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from thermovision.calibration.colour.bar import locate_bar
from thermovision.calibration.colour.labels import find_labels, read_again
from thermovision.calibration.colour.scales import UNIT_SIGNS, Guess, PrintedScale, guess_scales
from thermovision.calibration.colour.settings import Box, ColourSettings, Unit
from thermovision.calibration.palettes import PALETTES
from thermovision.core.arrays import Rgb
from thermovision.core.asides import sentences
from thermovision.core.errors import InputError
from thermovision.core.findings import label
from thermovision.gui.steps.calibrate.marking import MarkingCanvas
from thermovision.gui.steps.calibrate.subject import Subject
from thermovision.gui.steps.page import SessionPanel, changing, heading, hint
from thermovision.gui.widgets.asking import WORDS
from thermovision.gui.widgets.fields import ChoiceField, FileField, NumbersField
from thermovision.gui.widgets.files import save_as
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.gui.widgets.parts import SETTING, Fold, Notice, button, fill, row
from thermovision.gui.widgets.rows import Row, RowsField
from thermovision.gui.widgets.theme import named
from thermovision.readers.colours import ColourSequence
from thermovision.study.camera import Camera

_SAVED = {".json": "Calibration"}
_CURVES = {
    "linear": "Linear in temperature",
    "radiance": "Linear in radiance",
    "auto": "Fit to known points",
}
_CONTRASTS = {None: "I do not know", "linear": "Yes, linear", "equalised": "No, equalised"}
_WHY_CONTRAST = (
    "Most cameras give more colours to the commonest temperatures (histogram equalisation), and "
    "the bar does not show it. Unless that was turned off, the uncertainty is large."
)


@dataclass(frozen=True)
class _Sighting:
    """What the pictures seem to show."""

    bar: Box | None = None
    labels: PrintedScale | None = None  # of the first
    unit: Unit | None = None
    changes: bool = False  # whether later ones have other labels


class ColourForm(SessionPanel):
    labels_accepted = Signal()

    def __init__(self, subject: Subject, canvas: MarkingCanvas) -> None:
        super().__init__(subject.session)
        self._subject, self._canvas = subject, canvas
        self._pictures: Sequence[Rgb] | None = None
        self._seen: _Sighting | None = None
        self._status, self.offer = hint(), Notice()
        self.accept = button("Use these labels", self._accept_labels, "primary")
        self.offer.body.addWidget(row(self.accept, None))
        self.form = SettingsForm(ColourSettings, empty=True)
        self.form.add("scale", "Temperature range", NumbersField(("cold end", "hot end")))
        self.form.add("scale_unit", "Unit", ChoiceField(WORDS["scale_unit"]))
        self.form.add("curve", "Scale type", ChoiceField(_CURVES))
        self.contrast = self.form.add(
            "contrast", "Was the camera in a linear mode?", ChoiceField(_CONTRASTS), _WHY_CONTRAST
        )
        self._why_contrast = hint(_WHY_CONTRAST)
        self.contact, self._contact_faults = SettingsForm(Camera, "calibrate_to_contact"), Notice()
        self._folds = {
            "scales": self._scales_fold(),
            "colorbar": self._bar_fold(),
            "ticks": self._ticks_fold(),
            "references": self._references_fold(),
            "overlays": self._overlays_fold(),
            "calibration": self._saved_fold(),
        }
        for key in ("ticks", "references", "overlays"):
            getattr(self, key).setProperty(SETTING, key)
        asked = self._status, self.offer, self.form, self._why_contrast
        by_contact = self.contact, self._contact_faults
        fill(self, heading("Colour bar"), *asked, *by_contact, *self._folds.values())
        self._sighting = self.task(
            self._show_sighting, failed=lambda _: self._show_sighting(_Sighting())
        )
        self._guessing = self.task(
            self._propose_scales, failed=self.session.failed.emit, text="Reading the labels"
        )
        for form in (self.form, self.bar, self.saved, self.contact):
            form.edited.connect(self._change)
        canvas.bar_dragged.connect(partial(self._change, "colorbar"))
        self.follow(subject.frame_cache.opened)

    def show_pictures(self, pictures: Sequence[Rgb] | None) -> None:
        self._pictures, self._seen = pictures, None
        self._sighting.drop()
        self._guessing.drop()
        self._check_scales.hide()
        for rows in (self.ticks, self.references, self.scales, self.overlays):
            rows.revert()
        for key, fold in self._folds.items():
            if getattr(self._subject.recording, key) and key != "colorbar":
                fold.set_open(True)
        self.refresh_if_shown()

    def refresh(self) -> None:
        settings, pictures = self._subject.recording, self._pictures
        self.form.show_settings(settings)
        has_scale = settings.has_scale or self._subject.calibrates_to_contact
        for field in self.form.fields["scale"].fields:
            field.set_needed(not has_scale and field.value() is None)
        by_contact = self._subject.calibrates_to_contact  # which finds the curve itself
        self.form.show_row("curve", not by_contact)
        self._why_contrast.setVisible(settings.contrast is None and not by_contact)
        self._show_contact()
        self.saved.show_settings(settings)
        own_file = "palette_file" if isinstance(settings.palette, Path) else "palette"
        self.bar.show_values(settings.given() | {"palette": None} | {own_file: settings.palette})
        self.ticks.set_value(settings.ticks)
        self.overlays.set_value(settings.overlays)
        self.scales.set_value(settings.scales if isinstance(settings.scales, tuple) else ())
        self._table.show_values({"scales": isinstance(settings.scales, Path) and settings.scales})
        self._show_references()
        self._save.setEnabled(isinstance(self._subject.frame_cache.sequence, ColourSequence))
        if pictures is not None:
            box = settings.colorbar
            self._sighting.run(box, lambda _: _sight(pictures, box))
        self._show_sighting(None if self._sighting.is_busy else self._seen)

    def _bar_fold(self) -> Fold:
        palettes = {None: "From the bar"} | {
            name: label(name.replace("_r", ", reversed")) for name in PALETTES
        }
        self.bar = SettingsForm(ColourSettings, empty=True)
        self.bar.add("colorbar", "Box: x, y, w, h", NumbersField("xywh", whole=True))
        self.bar.add("hot_end")
        self.bar.add("palette", field=ChoiceField(palettes))
        self.bar.put("palette_file", FileField(), "Palette file")
        return Fold("Bar and palette", self.bar)

    def _ticks_fold(self) -> Fold:
        pick = partial(self._canvas.ask, "Click a tick on the colour bar.", self._add_tick)
        self.ticks = RowsField("Ticks", ("Pixel", "Label"), {"Pick on the bar": pick})
        self.ticks.edited.connect(partial(self._change, "ticks"))
        return Fold("Ticks", hint("Further labels along a bar that is not linear."), self.ticks)

    def _references_fold(self) -> Fold:
        pick = partial(self._canvas.ask, "Click a pixel of known temperature.", self._add_reference)
        self.references = RowsField("References", ("x", "y", "Frame", "°C"), {"Pick a pixel": pick})
        self.references.edited.connect(self._change_references)
        self._series = hint()
        self._drop_series = button("Remove the logged reference", self._remove_series)
        about = hint("Pixels of known temperature, in this run.")
        return Fold("Reference points", about, self.references, self._series, self._drop_series)

    def _scales_fold(self) -> Fold:
        self.scales = RowsField(
            "Scales", ("From frame", "Cold", "Hot"), {"Read the labels": self.read_scales}
        )
        self.scales.edited.connect(self._change_scales)
        self.scales.picked.connect(self._show_frame)
        self._check_scales = Notice()
        self.accept_scales = button("Use these scales", self.scales.commit, "primary")
        self._check_scales.body.addWidget(row(self.accept_scales, None))
        self._table = SettingsForm(ColourSettings, empty=True)
        self._table.add("scales", "Table of scales", FileField(kinds={".csv": "CSV"}))
        self._table.edited.connect(lambda _, path: self._change_scales(path))
        about = hint("For a camera that changed its scale during this run.")
        return Fold("Changing scale", about, self._check_scales, self.scales, self._table)

    def _overlays_fold(self) -> Fold:
        def pick() -> None:
            self._canvas.ask("Drag a box over what is to be ignored.", self.overlays.add, box=True)

        self.overlays = RowsField("Overlays", "xywh", {"Drag a box": pick})
        self.overlays.edited.connect(partial(self._change, "overlays"))
        return Fold(
            "Areas to ignore", hint("Logos and other print that was not found."), self.overlays
        )

    def _saved_fold(self) -> Fold:
        self.saved = SettingsForm(ColourSettings, empty=True)
        self.saved.add("calibration", "Calibration file", FileField(kinds=_SAVED))
        self._save = button("Save this calibration…", self.save)
        return Fold("Save and reuse", self.saved, row(self._save, None))

    def save(self) -> None:
        if isinstance(sequence := self._subject.frame_cache.sequence, ColourSequence):
            save_as(self, "calibration", _SAVED, sequence.colours.save)

    def read_scales(self) -> None:
        pictures, bar = self._pictures, self._seen and self._seen.bar
        if pictures is None or not bar:
            remedy = "Drag a box over it first."
            self.session.failed.emit(InputError(None, "No colour bar has been found.", remedy))
            return
        self._guessing.drop()
        self._guessing.run((), lambda progress: guess_scales(pictures, bar, progress))

    def _change(self, key: str, value: Any) -> None:
        key = key.removesuffix("_file")
        self._subject.edit(changing(key), **{key: None if value == () else value})

    def _show_sighting(self, seen: _Sighting | None) -> None:
        settings, self._seen = self._subject.recording, seen
        self._canvas.show_marks(seen.bar if seen else None, settings)
        if seen is None:
            status = "Looking for the colour bar…"
        elif seen.bar:
            is_given = settings.has_scale or self._subject.calibrates_to_contact
            status = "It is outlined in the picture. Type the labels at its two ends."
            status = "It is outlined in the picture." if is_given else status
        else:
            status = (
                "None was found. Drag a box over it, or choose a palette under “Bar and palette”."
            )
        self._status.setText(status)
        self._offer_labels(None if settings.scales or self.scales.rows() else seen)

    def _offer_labels(self, seen: _Sighting | None) -> None:
        settings, labels = self._subject.recording, seen.labels if seen else None
        differs = not settings.has_scale
        if labels and settings.scale:
            differs = labels[:2] != settings.scale or labels.unit not in (None, settings.scale_unit)
        if seen and seen.changes:
            self.offer.say(["The labels seem to change from frame to frame."])
            named(self.accept, "Read them all").setText("Read them all")
        elif labels and differs:
            unit = f" No unit is printed, so check that it is {UNIT_SIGNS[settings.scale_unit]}."
            self.offer.say([f"The labels seem to read {labels}.{'' if labels.unit else unit}"])
            named(self.accept, "Use these labels").setText("Use these labels")
        else:
            self.offer.say([])

    def _accept_labels(self) -> None:
        subject, seen = self._subject, self._seen
        if seen and seen.changes:
            self.read_scales()
        elif seen and seen.labels:
            # The button is about to go, and must not hand the keyboard to the cold label.
            self.labels_accepted.emit()
            # Labels that contradict a shared scale say nothing about the other runs.
            edit = subject.edit_own if subject.recording.scale else subject.edit
            edit(changing("scale"), scale=seen.labels[:2], **self._printed_unit())

    def _printed_unit(self) -> dict[str, str]:
        """The change of setting that the picture's own unit calls for."""
        unit = self._seen.unit if self._seen else None
        return {"scale_unit": unit} if unit and unit != self._subject.recording.scale_unit else {}

    def _add_tick(self, pixel: tuple[int, int]) -> None:
        bar = self._seen and self._seen.bar
        self.ticks.add([pixel[0] if bar and bar[2] > bar[3] else pixel[1]])

    def _add_reference(self, pixel: tuple[int, int]) -> None:
        self.references.add([*pixel, self._subject.frame_cache.index])

    def _show_references(self) -> None:
        references = self._subject.recording.references
        self.references.set_value(
            [(r.x, r.y, r.frame, r.temperature) for r in references if not r.series]
        )
        logged = [f"{each.x}, {each.y}" for each in references if each.series]
        self._series.setText(
            f"The contact sensor is the reference at pixel {'; '.join(logged)}, so the camera's "
            "agreement with it is no longer a check."
        )
        for widget in (self._series, self._drop_series):
            widget.setVisible(bool(logged))

    def _show_contact(self) -> None:
        """With what keeps the thermocouple from serving, if anything does."""
        is_on, run = self._subject.calibrates_to_contact, self.session.run
        self.contact.setVisible(
            is_on or (self._subject.has_log and bool(self.session.contact.path))
        )
        self.contact.show_values({"calibrate_to_contact": is_on})
        has_failed = is_on and run and self.session.run_is_current and not run.camera
        errors = run.errors if run and has_failed else ()
        self._contact_faults.say([str(sentences(each)) for each in errors])

    def _change_references(self, rows: Sequence[Row]) -> None:
        typed = [dict(zip(("x", "y", "frame", "temperature"), each, strict=True)) for each in rows]
        self._set_references([*typed, *(r for r in self._subject.recording.references if r.series)])

    def _remove_series(self) -> None:
        self._set_references([r for r in self._subject.recording.references if not r.series])

    def _set_references(self, references: list[Any]) -> None:
        self._subject.edit_own(changing("reference points"), references=references or None)

    def _propose_scales(self, rows: Sequence[Guess]) -> None:
        self._folds["scales"].set_open(True)
        self.offer.say([])
        self.scales.propose(rows)
        self._check_scales.say(
            ["These are guesses. Select a row to see its frame, and correct or fill in its labels."]
        )

    def _change_scales(self, scales: object) -> None:
        unit = self._printed_unit() if self._check_scales.isVisible() else {}
        if self._subject.edit_own(changing("scales"), scales=scales or None, **unit):
            self._check_scales.hide()

    def _show_frame(self, numbers: Row) -> None:
        if numbers[0] is not None and self._pictures and numbers[0] < len(self._pictures):
            self._subject.frame_cache.seek(int(max(numbers[0], 0)))


def _sight(pictures: Sequence[Rgb], box: Box | None) -> _Sighting:
    bar = locate_bar(pictures[0], box)
    if bar is None:
        return _Sighting()
    first = find_labels(pictures[0], bar)
    later = {len(pictures) // 2, len(pictures) - 1} - {0}
    scales = {first.scale, *(read_again(first, pictures[index], bar).scale for index in later)}
    return _Sighting(bar.box, PrintedScale.of(first), first.unit, len(scales - {None}) > 1)
