"""Build the standalone application for this system, check it, and pack it, all in dist/.

Needs only Python 3.11 or later. It fails if the licences of what it would bundle conflict.
The Windows and macOS builds have never been run.
"""

import argparse
import platform
import runpy
import shutil
import sys
from pathlib import Path

from start import ROOT, install, python

INSTALLER = ROOT / "installer"
WORK = ROOT / "build"
VENV = WORK / "venv"  # apart from .venv, so that no test tool or stray plugin is bundled
APPLICATION = ROOT / "dist" / "Thermovision"
PROGRAMS = {
    "Linux": "thermovision",
    "Windows": "thermovision.exe",
    "Darwin": "Thermovision.app/Contents/MacOS/thermovision",
}


def freeze(system: str) -> None:
    folders = "--workpath", WORK, "--distpath", WORK / "frozen"
    spec = INSTALLER / "thermovision.spec"
    if python(VENV, "-I", "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders, spec):
        sys.exit("PyInstaller failed: see its message above.")
    shutil.rmtree(APPLICATION, ignore_errors=True)
    APPLICATION.mkdir(parents=True)
    if system == "Darwin":
        shutil.move(WORK / "frozen" / "Thermovision.app", APPLICATION)
    else:
        for part in (WORK / "frozen" / "Thermovision").iterdir():
            shutil.move(part, APPLICATION)
    shutil.move(WORK / "thermovision" / "licences", APPLICATION)
    if system == "Linux":
        shutil.copytree(INSTALLER / "linux", APPLICATION, dirs_exist_ok=True)
        shutil.copy(WORK / "thermovision" / "thermovision.png", APPLICATION)


def pack(system: str) -> Path:
    version = runpy.run_path(str(ROOT / "thermovision" / "core" / "version.py"))["__version__"]
    name = APPLICATION.with_name(f"thermovision-{version}-{system}-{platform.machine()}".lower())
    kind = "zip" if system == "Windows" else "gztar"  # which keeps links and permissions
    return Path(shutil.make_archive(str(name), kind, APPLICATION.parent, APPLICATION.name))


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    system = platform.system()
    print(f"Building {APPLICATION}. This takes several minutes.", flush=True)
    install(VENV, ".[standalone]")
    freeze(system)
    if python(VENV, INSTALLER / "check.py", APPLICATION / PROGRAMS[system]):
        sys.exit("The application was built, but it fails its check.")
    print(f"Wrote {pack(system)}")
    print(f"Before giving it to others, read {APPLICATION / 'licences' / 'README.md'}")


if __name__ == "__main__":
    main()
