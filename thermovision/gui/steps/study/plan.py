"""The interval that a film comparison would give, before anything is measured."""

from thermovision.core.errors import InputError
from thermovision.gui.state.session import Session
from thermovision.gui.steps.page import SessionPanel, heading, hint
from thermovision.gui.widgets.cover import Cover
from thermovision.gui.widgets.fields import ChoiceField
from thermovision.gui.widgets.findings import BlocksView
from thermovision.gui.widgets.forms import SettingsForm
from thermovision.pipeline.planning import Conditions, plan, plan_findings
from thermovision.study.document import Study

_AIR = {"open": "Open to the room", "closed": "In a closed box"}
_ABOUT = (
    "The films are those under Details, and the rig is the one under Fit. Typical values stand in "
    "for what they leave out. These conditions are not saved."
)


class PlanPage(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._conditions = Conditions()
        self.form = SettingsForm(Conditions, empty=True)
        for key in Conditions.model_fields:
            self.form.add(key, field=ChoiceField(_AIR) if key == "air" else None)
        self.view = BlocksView("Forecast")
        self.cover = Cover(self.view)
        self.arrange([heading("Planned runs"), hint(_ABOUT), self.form], self.cover)
        self._planning = self.task(self.view.show_findings, self.cover, text="Forecasting")
        self.form.edited.connect(self._change)

    def refresh(self) -> None:
        study, conditions = self.session.study, self._conditions
        settled = _settled(study)
        self.form.show_settings(conditions.changed(**dict.fromkeys(settled, True)))
        for key, field in self.form.fields.items():
            field.setEnabled(key not in settled)
        runs = [specimen.run for specimen in study.specimen]
        self.form.show_row("runs", len(runs) < 2 or not all(runs))
        self._planning.run(
            (study, conditions), lambda progress: plan_findings(plan(study, conditions, progress))
        )

    def _change(self, key: str, value: object) -> None:
        try:
            self._conditions = self._conditions.changed(**{key: value})
        except InputError as error:
            self.session.failed.emit(error)
        self.refresh()


def _settled(study: Study) -> list[str]:
    """The conditions that the study's own runs meet already, and the forecast counts on."""
    setups = [setup for setup in study.setups() if setup.contact.path]
    mountings = {(setup.specimen, setup.mounting) for setup in setups}
    met = {
        "remount": len(mountings) == len(setups) > len({setup.specimen for setup in setups}),
        "heater_temperature": bool(setups)
        and all(setup.contact.heater and setup.contact.heater.temperature for setup in setups),
    }
    return [key for key, is_met in met.items() if is_met]
