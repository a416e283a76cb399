"""Where the standalone application starts."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from thermovision.cli.main import main
from thermovision.core.folders import cache_folder


def machine_code_folder(cleanup: ExitStack) -> str:
    """For numba, which would write inside the application, and fails with nowhere to write."""
    folder = cache_folder() / "numba" / Path(sys.executable).stem
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return cleanup.enter_context(TemporaryDirectory())
    return str(folder)


if sys.platform == "linux":
    # PyInstaller's search path would make a PDF viewer that we start load our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original

with ExitStack() as cleanup:
    os.environ.setdefault("NUMBA_CACHE_DIR", machine_code_folder(cleanup))
    main()
