"""Camera against contact: how the two are lined up, how well they agree, and the maps."""

from functools import partial

from thermovision.core.asides import sentences
from thermovision.core.findings import Cell, Table
from thermovision.core.quantity import Quantity
from thermovision.gui.state.session import Session
from thermovision.gui.steps.compare.preparation import channel_choices
from thermovision.gui.steps.page import BlocksPage, SessionPanel, heading, hint, with_entry
from thermovision.gui.widgets.fields import ChoiceField, NumbersField
from thermovision.gui.widgets.findings import alerts
from thermovision.gui.widgets.forms import Form, SettingsForm
from thermovision.gui.widgets.parts import Fold
from thermovision.pipeline.runs import RunResult
from thermovision.report.blocks import Block, Heading
from thermovision.report.runs import agreement_plots, overlay_plot, pictures
from thermovision.study.camera import Camera

_CODES = {
    *("weak_alignment", "clocks_disagree", "unknown_time_zone", "no_overlap"),
    *("camera_drift", "no_gain", "not_independent", "calibrated_to_contact"),
}


class AgreementPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.timing = SettingsForm(Camera, empty=True)
        self.timing.add(
            "offset", "Logger time at first frame", tip="The logger's time at the first frame."
        )
        self.timing.add("clock_drift", tip="How much faster the logger's clock runs.")
        self.main = SettingsForm(Camera, empty=True)
        self.main.add("region", field=ChoiceField(), tip="The one that is compared and fitted.")
        self.main.add("gain_from_contact")
        self.face = SettingsForm(Camera, empty=True)
        self.face.add("face", "x, y and radius", NumbersField(("x", "y", "radius")))
        self.pairs = Form()
        self.pairs.edited.connect(self._pair)
        self._found = hint()
        self._further = Fold("Further sensors", hint("The sensor in each region."), self.pairs)
        about_face = hint(
            "It gives the radial profile, and is found from the heated area if left empty."
        )
        self._face = Fold("Specimen outline", about_face, self.face)
        self.page = _Agreement(session)
        side = [
            heading("Alignment"), self._found, self.timing,
            heading("Compared with the contact sensor"), self.main, self._further,
            self._face,
        ]  # fmt: skip
        self._cover = self.arrange(side, self.page)
        for form in (self.timing, self.main, self.face):
            form.edited.connect(partial(self.change, "camera"))

    def refresh(self) -> None:
        session, camera = self.session, self.session.camera
        if not camera.path:
            self._cover.say("A run with thermographs and a log shows here how well the two agree.")
            return
        self._cover.lift()
        regions = [region.name for region in camera.regions]
        first = f"{regions[0]} (the first)" if regions else "The whole frame"
        self.main.show_row("region", camera.has_frames)
        self._face.setVisible(camera.has_frames)
        self.main.fields["region"].set_choices({None: first} | {name: name for name in regions})
        for form in (self.timing, self.main, self.face):
            form.show_settings(camera)
        run = session.run if session.run_is_current else None
        self._show_found(run)
        self._show_pairs(regions)

    def _show_found(self, run: RunResult | None) -> None:
        found = run.alignment if run else None
        self.timing.fields["offset"].suggest(found and found.offset.value)
        self.timing.fields["clock_drift"].suggest(found and found.drift and found.drift.value)
        if self.session.camera.offset is not None:
            self._found.setText("Set by you. Empty the field to have it found again.")
        elif found:
            self._found.setText(f"Found from {found.source}: {found.offset}.")
        else:
            self._found.setText("It is found by itself where the run has a log.")
        face = run.camera.face if run and run.camera else None
        for index, field in enumerate(self.face.fields["face"].fields):
            field.suggest(round(face[index]) if face else None)

    def _show_pairs(self, regions: list[str]) -> None:
        contact, run = self.session.contact, self.session.run
        names = list(dict.fromkeys([*regions, *contact.pairs]))
        self.pairs.keep(names, ChoiceField)
        channels = channel_choices(run.contact.log if run and run.contact else None)
        for field in self.pairs.fields.values():
            field.set_choices({None: "None"} | channels)
        self.pairs.show_values(contact.pairs)
        self._further.setVisible(bool(names and contact.path))

    def _pair(self, region: str, channel: object) -> None:
        self.change("contact", "pairs", with_entry(self.session.contact.pairs, region, channel))


class _Agreement(BlocksPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Agreement")

    def refresh(self) -> None:
        if not (run := self.fresh_run()):
            return
        if run.camera:
            self.blocks.run(run, lambda _: _blocks(run))
        else:
            self.say(" ".join(["The frames cannot be measured yet.", *map(sentences, run.errors)]))


def _blocks(run: RunResult) -> list[Block]:
    warnings = [
        *map(sentences, run.errors),
        *(each for each in run.warnings if each.code in _CODES),
    ]
    if run.agreements:
        compared: list[Block] = [_numbers(run), overlay_plot([run]), *agreement_plots([run])]
    elif run.contact:
        compared = [overlay_plot([run])]
        warnings += [each for each in run.warnings if each not in warnings]
    else:
        compared = [
            "With a log, this run would also show how well its camera agrees with a sensor."
        ]
    shown = list(pictures(run))
    return [*alerts(warnings), *compared, *[Heading("Thermograph and maps")] * bool(shown), *shown]


def _numbers(run: RunResult) -> Table:
    pairs = run.agreements
    found: dict[str, list[Quantity]] = {
        "Bias (camera − thermocouple)": [each.bias for each in pairs],
        "RMS difference after the bias": [each.rmse for each in pairs],
        "Lower limit of agreement": [each.limits[0] for each in pairs],
        "Upper limit of agreement": [each.limits[1] for each in pairs],
        "Gain (camera rise ÷ thermocouple rise)": [each.gain for each in pairs],
        "Emissivity for a gain of 1": [each.emissivity for each in pairs],
    }
    rows: list[list[Cell]] = [[name, *values, values[0].unit] for name, values in found.items()]
    names = [f"{each.region} against {each.channel}" for each in pairs]
    return Table("Agreement", ["Quantity", *names, "Unit"], rows)
