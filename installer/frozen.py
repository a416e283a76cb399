"""Where the standalone application starts."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from thermovision.cli.main import main
from thermovision.core.folders import cache_folder
from thermovision.gui.log_file import start_log


def libraries_cache(cleanup: ExitStack) -> str:
    """A folder that can be written, since numba fails without one."""
    program = Path(sys.executable)  # by its date, so that no build runs another's machine code
    folder = cache_folder() / "libraries" / f"{program.stem}-{program.stat().st_mtime:.0f}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return cleanup.enter_context(TemporaryDirectory())
    return str(folder)


if sys.stderr is None:  # the windowed program, whose messages would go nowhere
    start_log()

if sys.platform == "linux":
    # PyInstaller's search path would make a PDF viewer that we start load our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original

with ExitStack() as cleanup:
    # Otherwise numba writes inside the application, and matplotlib lists the fonts at each start.
    os.environ["NUMBA_CACHE_DIR"] = os.environ["MPLCONFIGDIR"] = libraries_cache(cleanup)
    main()
