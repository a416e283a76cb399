"""Set Thermovision up in this checkout's .venv, and open it on a simulated example study.

With no display, the example's report is written instead. Needs only Python 3.11 or later.
"""

import argparse
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
CONSTRAINTS = ROOT / "installer" / "constraints.txt"
STUDY = ROOT / "example" / "study.toml"
OLDEST_PYTHON = (3, 11)
NO_WINDOW = 2  # the exit status of `thermovision` when it has said why it cannot open


def interpreter(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(venv: Path, *words: object, **variables: str) -> int:
    command = [str(interpreter(venv)), *map(str, words)]
    return subprocess.call(command, cwd=ROOT, env={**os.environ, **variables})


def install(venv: Path, *requirements: str) -> None:
    """The tested versions; or, where one has no wheel for this system, the newest that fit."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Thermovision needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    _create(venv)
    pip = "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements
    # Unlike options, variables reach the build's own tools too. As a URI the path has no spaces.
    pins = dict.fromkeys(("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"), CONSTRAINTS.as_uri())
    if python(venv, *pip, "--only-binary=:all:", **pins) == 0:
        return
    print("The tested versions cannot all be had here. Trying the newest that fit.", flush=True)
    if python(venv, *pip, "--prefer-binary"):
        sys.exit(
            "The installation failed: see pip's message above. Check the network, and the table "
            "of systems in docs/install.md."
        )


def _create(venv: Path) -> None:
    runs = interpreter(venv).exists()  # false too once the Python that it came from is gone
    if runs and any(interpreter(venv).parent.glob("pip*")):
        return
    if subprocess.call([sys.executable, "-m", "venv", *([] if runs else ["--clear"]), str(venv)]):
        sys.exit(f"Python could not make {venv}. On Debian, Ubuntu: sudo apt install python3-venv")


def set_up() -> None:
    """Does nothing if the same requirements were installed here before."""
    requirements = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    wanted = hashlib.sha256(requirements + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "thermovision-installed"
    if interpreter(VENV).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing Thermovision in {VENV}. This takes a few minutes, once.", flush=True)
    install(VENV, "--editable", ".[test]")
    print("Compiling the fast loops.", flush=True)
    python(VENV, "-m", "thermovision.measure.warming")
    stamp.write_text(wanted)


def thermovision(*words: object) -> int:
    return python(VENV, "-m", "thermovision", *words)


def open_example() -> int:
    if not STUDY.exists():
        print("Simulating an example study.", flush=True)
        if thermovision("example", STUDY.parent):
            return 1
    status = thermovision(STUDY)
    if status != NO_WINDOW:
        return status
    print("The window cannot open here, so the example's report is written instead.", flush=True)
    return thermovision("report", STUDY, "-o", STUDY.with_name("report.pdf"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--test", action="store_true", help="run the tests instead")
    choice.add_argument("--install", action="store_true", help="only set up .venv")
    options = parser.parse_args()
    set_up()
    if options.test:
        return python(VENV, "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4")
    return 0 if options.install else open_example()


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command carries on from here.")
