"""A run whose log holds several heatings, as one run for each."""

from collections.abc import Sequence

from thermovision.study.document import Run, Study
from thermovision.study.editing import change_part


def split_run(
    study: Study,
    place: tuple[int, int],
    spans: Sequence[tuple[float, float]],
    offset: float | None = None,
) -> Study:
    """`study` with a run for each heating in place of the one at `place`.

    `spans` are the heatings' shares of the log, in s. Thermographs of them all serve every run:
    each is fitted within its span, at the `offset` that was found for the whole.
    """
    specimen, index = place
    runs = study.specimen[specimen].run
    whole, is_filmed = runs[index], study.setup(*place).camera.path is not None

    def one(number: int, span: tuple[float, float]) -> Run:
        run = whole.changed(
            name=whole.name and f"{whole.name}, heating {number}",
            contact=whole.contact.changed(heating=number),
        )
        if not is_filmed:
            return run
        camera = whole.camera if offset is None else whole.camera.changed(offset=offset)
        return run.changed(camera=camera, model=whole.model.changed(window=span))

    parts = [one(number, span) for number, span in enumerate(spans, 1)]
    return change_part(study, (specimen,), run=(*runs[:index], *parts, *runs[index + 1 :]))
