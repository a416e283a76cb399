"""The viewer of a map."""

from dataclasses import replace
from typing import Any

from thermovision.core.picture import Picture
from thermovision.core.units import QuantityType
from thermovision.gui.state.session import Session
from thermovision.gui.viewer.picture_viewer import PictureViewer


class StillViewer(PictureViewer):
    """Any picture, in its own unit. Only its orientation and markers are the study's."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, for_frames=False)
        self._still: Picture | None = None
        self._own: dict[str, Any] = {}  # palette, levels and isotherm

    @property
    def quantity(self) -> QuantityType:
        unit = self._still.unit if self._still else ""
        return QuantityType("", unit, unit)

    def show_picture(self, picture: Picture | None) -> None:
        """Levels that the user set stay for another picture of the same quantity."""
        if picture and not (self._still and self._still.scale_label == picture.scale_label):
            self._own = {}
        self._still = picture
        self.paint()

    def change_display(self, key: str, value: Any) -> None:
        if key in ("palette", "levels", "isotherm"):
            self._own[key] = value
        else:
            super().change_display(key, value)

    def _make_picture(self) -> Picture | None:
        if (still := self._still) is None:
            return None
        display, camera, band = (
            self.session.study.display,
            self.session.camera,
            self._own.get("isotherm"),
        )
        return replace(
            still,
            outlines={region.name: region.outline() for region in camera.regions},
            palette=self._own.get("palette", still.palette),
            levels=self._own.get("levels") or still.levels,
            isotherm=(still.image >= band[0]) & (still.image <= band[1]) if band else None,
            markers=display.markers,
            orientation=display.orientation,
            pixel_size=still.pixel_size or camera.pixel_pitch,
        )

    def _display_values(self) -> dict[str, Any]:
        own = {
            "palette": self._still.palette_name if self._still else None,
            "levels": None,
            "isotherm": None,
        }
        return dict(self.session.study.display) | own | self._own
