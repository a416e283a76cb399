"""Set Thermovision up in this checkout's .venv, and open it on a simulated example study.

With no display, the example's report is written instead. Needs only Python 3.11 or later.
"""

import argparse
import hashlib
import io
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread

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
    # Unlike options, variables reach the build's own tools too. As a URI the path has no spaces.
    pins = dict.fromkeys(("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"), CONSTRAINTS.as_uri())
    if _pip(venv, *requirements, "--only-binary=:all:", **pins) == 0:
        return
    print("The tested versions cannot all be had here. Trying the newest that fit.", flush=True)
    if _pip(venv, *requirements, "--prefer-binary"):
        sys.exit(
            "The installation failed: see pip's message above. Check the network, and the table "
            "of systems in docs/install.md. On Windows, try a folder with a shorter path."
        )


def _pip(venv: Path, *words: str, **variables: str) -> int:
    # Python compiles the modules that it uses, which are few of those that pip would compile.
    options = "--quiet", "--disable-pip-version-check", "--no-compile"
    mend_paths(venv)
    with _progress(venv):
        status = python(venv, "-m", "pip", "install", *options, *words, PYTHONUTF8="1", **variables)
    mend_paths(venv)
    return status


def _installed(venv: Path, pattern: str) -> list[Path]:
    folders = "Lib" if os.name == "nt" else "lib/python*"
    return list(venv.glob(f"{folders}/site-packages/{pattern}".rstrip("/")))


def mend_paths(venv: Path) -> None:
    """Makes the paths to this checkout relative, and so ASCII.

    They are written as UTF-8, but Python before 3.13 reads them in the system's code page, and
    then cannot start under a folder such as Řehoř.
    """
    for file in _installed(venv, "*thermovision*.pth"):
        folders = (os.path.relpath(folder, file.parent) for folder in (ROOT, ROOT / "plugins"))
        file.write_text("".join(f"{folder}\n" for folder in folders), "ascii")


@contextmanager
def _progress(venv: Path) -> Iterator[None]:
    """Says every few seconds how far pip has come."""
    began, before, done = time.monotonic(), len(_installed(venv, "*.dist-info")), Event()

    def tell() -> None:
        while not done.wait(5):
            count = len(_installed(venv, "*.dist-info")) - before
            state = f"{count} packages installed" if count > 0 else "downloading"
            print(f"  {time.monotonic() - began:3.0f} s: {state}", flush=True)

    Thread(target=tell, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _create(venv: Path) -> None:
    runs = interpreter(venv).exists()  # false too once the Python that it came from is gone
    if runs and any(interpreter(venv).parent.glob("pip*")):
        return
    if subprocess.call([sys.executable, "-m", "venv", *([] if runs else ["--clear"]), str(venv)]):
        sys.exit(f"Python could not make {venv}. On Debian, Ubuntu: sudo apt install python3-venv")


def set_up(for_tests: bool = False) -> bool:
    """Whether it installed anything, which it does only if the requirements have changed."""
    requirements = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    version = hashlib.sha256(requirements + os.fsencode(ROOT)).hexdigest()
    stamp, wanted = VENV / "thermovision-installed", version + " with tests" * for_tests
    if interpreter(VENV).exists() and stamp.exists() and stamp.read_text().startswith(wanted):
        return False
    print(f"Installing Thermovision in {VENV}. This takes a minute or two, once.", flush=True)
    install(VENV, "--editable", ".[test]" if for_tests else ".")
    if sys.flags.dont_write_bytecode:  # then Python would compile each module at every start
        print("Compiling the libraries.", flush=True)
        options = "-qq", "-j0", "-x", r"site-packages.*[/\\](tests?|examples)[/\\]"
        python(VENV, "-W", "ignore", "-m", "compileall", *options, *_installed(VENV, ""))
    stamp.write_text(wanted)
    return True


def compile_loops() -> None:
    """Saves the first measurement a wait of some seconds."""
    python(VENV, "-m", "thermovision.measure.precompile")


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
    if isinstance(sys.stdout, io.TextIOWrapper):  # the code page may lack this folder's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    is_fresh = set_up(for_tests=options.test)
    if not (options.test or options.install):
        with ThreadPoolExecutor() as meanwhile:
            if is_fresh:
                meanwhile.submit(compile_loops)
            return open_example()
    if is_fresh:
        print("Compiling the fast loops.", flush=True)
        compile_loops()
    pytest = "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4"
    return python(VENV, *pytest) if options.test else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command carries on from here.")
