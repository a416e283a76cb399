"""Starting: the launcher, the look at the system before Qt loads, and what `--help` imports."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from importlib.util import find_spec
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import start
from installer.conflicts import licence_conflicts
from thermovision.cli.main import COMMANDS
from thermovision.core.errors import InputError
from thermovision.gui import system

PROJECT = tomllib.loads((start.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
linux = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="checks Linux")


class Commands(list):
    """Stands in for `subprocess.call`: notes each command, and fails those that hold a word."""

    def __init__(self):
        self.statuses = {}
        self.pinned = []

    def __call__(self, words, cwd=None, env=None):
        self.append(" ".join(words[1:]))
        if "pip" in words:
            self.pinned.append(env.get("PIP_CONSTRAINT") == start.CONSTRAINTS.as_uri())
        if words[1:3] == ["-m", "venv"]:
            start.interpreter(start.VENV).parent.mkdir(parents=True, exist_ok=True)
            start.interpreter(start.VENV).touch()
        return next((status for word, status in self.statuses.items() if word in self[-1]), 0)


@pytest.fixture
def commands(tmp_path, monkeypatch):
    monkeypatch.setattr(start, "VENV", tmp_path / "environment")
    monkeypatch.setattr(start, "STUDY", tmp_path / "study.toml")
    monkeypatch.setattr(subprocess, "call", Commands())
    return subprocess.call


def test_a_second_start_installs_nothing(commands):
    start.set_up()
    assert commands.pinned == [True]
    commands.clear()
    start.set_up()
    assert commands == []


def test_the_test_tools_are_installed_only_for_the_tests(commands):
    assert [start.set_up(tests) for tests in (False, True, True, False)] == [
        True,
        True,
        False,
        False,
    ]
    assert ["[test]" in command for command in commands if "pip install" in command] == [
        False,
        True,
    ]


def test_python_starts_under_a_folder_name_beyond_its_code_page(tmp_path, monkeypatch):
    root = tmp_path / "Řehoř [1] 100%"
    packages = root / ".venv" / ("Lib" if os.name == "nt" else "lib/python3") / "site-packages"
    packages.mkdir(parents=True)
    (root / "plugins").mkdir()
    (root / "plugins" / "a_model.py").touch()
    (packages / "_thermovision.pth").write_text(f"{root}\n{root / 'plugins'}", "utf-8")
    monkeypatch.setattr(start, "ROOT", root)
    start.mend_paths(root / ".venv")
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    script = "import site; site.addsitedir('.'); import a_model"
    subprocess.run(
        [sys.executable, "-c", script], cwd=packages, env=os.environ | ascii_only, check=True
    )


def test_a_program_with_no_console_keeps_a_log(tmp_path):
    script = """
import logging, sys
from thermovision.gui.log_file import start_log
sys.stdout = sys.stderr = None
start_log()
logging.error("m\\u011b\\u0159en\\xed")
raise KeyError("lost")
"""
    (tmp_path / "thermovision.log").write_text(2**21 * "x")
    subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"THERMOVISION_HOME": str(tmp_path)}
    )
    log = (tmp_path / "thermovision.log").read_text("utf-8")
    assert re.fullmatch(
        r"[^x]*START Thermovision.*ERROR měření.*KeyError: 'lost'\n", log, re.DOTALL
    )


def test_conflicting_licences_are_found(tmp_path):
    files = {
        "libx264-3d1f.so.165": b"",
        "libavcodec.61.dylib": b"\0libavcodec license: GPL version 3 or later\0",
        "Qt6Charts.dll": b"",
        "libavformat.so.63": b"\0libavformat license: LGPL version 2.1 or later\0",
        "libQt6Core.so.6": b"",
        "x264.py": b"",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    licences = {
        "strict": "GNU General Public License v3 (GPLv3)",
        "qt": "LGPL-3.0-only OR GPL-2.0-only",
        "pyinstaller": "GPL-2.0-or-later WITH Bootloader-exception",
        "lesser": "GNU Lesser General Public License v3 (LGPLv3)",
    }
    found = {text.split()[0] for text in licence_conflicts(tmp_path.iterdir(), licences)}
    assert found == {*list(files)[:3], "strict"}


def test_where_a_tested_version_has_no_wheel_the_newest_are_taken(commands, capsys):
    commands.statuses["--only-binary"] = 1
    start.set_up()
    assert commands.pinned == [True, False]
    assert "tested versions cannot all be had" in capsys.readouterr().out


def test_a_failed_installation_is_tried_again(commands):
    commands.statuses["pip install"] = 1
    with pytest.raises(SystemExit, match="installation failed"):
        start.set_up()
    commands.statuses.clear()
    start.set_up()
    assert commands.pinned == [True, False, True]


def test_with_no_window_the_report_is_written(commands):
    commands.statuses[f"thermovision {start.STUDY}"] = 2
    assert start.open_example() == 0
    assert commands == [
        f"-m thermovision example {start.STUDY.parent}",
        f"-m thermovision {start.STUDY}",
        f"-m thermovision report {start.STUDY} -o {start.STUDY.with_name('report.pdf')}",
    ]


def test_every_requirement_has_a_tested_version_that_it_allows():
    lines = start.CONSTRAINTS.read_text().splitlines()
    pins = [re.split("==|;", line)[:2] for line in lines if not line.startswith("#")]
    extras = PROJECT["optional-dependencies"]
    for text in PROJECT["dependencies"] + extras["test"] + extras["lint"] + extras["standalone"]:
        wanted = Requirement(text)
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions, text
        assert all(version in wanted.specifier for version in versions), text


def test_the_dependencies_are_the_packages_that_the_source_imports():
    sources = [*start.ROOT.glob("thermovision/**/*.py"), *start.ROOT.glob("plugins/**/*.py")]
    statement = re.compile(r"^ *(?:import|from) (\w+)[\w.]*(?: import | as |$)", re.MULTILINE)
    modules = {name for path in sources for name in statement.findall(path.read_text("utf-8"))}
    modules -= {*sys.stdlib_module_names, "thermovision", "thermovision_models", "shiboken6"}
    packages = packages_distributions()
    imported = {canonicalize_name(packages[module][0]) for module in modules}
    assert imported == {canonicalize_name(Requirement(r).name) for r in PROJECT["dependencies"]}


def test_help_and_version_load_no_heavy_library():
    script = f"""
import sys
from thermovision.cli.main import cli
for words in [["--version"], ["--help"], *([name, "--help"] for name in {COMMANDS})]:
    cli(words, standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True
    )
    loaded = set(done.stderr.decode().split())
    assert "thermovision.cli.report" in loaded
    assert not loaded & {"numpy", "pydantic", "rich", "PySide6"}


@pytest.fixture
def desktop(monkeypatch):
    """Sets up a Debian machine: its variables, the libraries it lacks, the displays that answer."""

    def set_up(lacks=(), answers=(), manager="apt", **variables):
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.setenv(name, variables.get(name, ""))
        monkeypatch.setattr(system, "_loads", lambda name: not name.startswith(tuple(lacks)))
        monkeypatch.setattr(system, "_answers", lambda platform: platform in answers)
        monkeypatch.setattr(shutil, "which", lambda name: name == manager)

    return set_up


@linux
def test_no_display_is_a_message(run, desktop):
    desktop(lacks=["libxcb"])
    done = run()
    assert done.exit_code == 2
    assert "There is no display" in done.stderr


@linux
@pytest.mark.parametrize(
    ("machine", "message"),
    [
        ({"DISPLAY": ":0", "lacks": ["libxcb-cursor"]}, r"cursor\.so\.0.*install libxcb-cursor0$"),
        ({"lacks": ["libglib", "libgthread"]}, r"sudo apt install libglib2\.0-0$"),
        ({"lacks": ["libEGL"], "manager": "dnf"}, r"dnf install 'libEGL\.so\.1\(\)\(64bit\)'$"),
        ({"lacks": ["libEGL"], "manager": "pacman"}, r"libEGL\.so\.1\. Install the packages"),
        ({"WAYLAND_DISPLAY": "w", "lacks": ["libwayland-cursor"]}, "install libwayland-cursor0$"),
        ({"WAYLAND_DISPLAY": "w"}, "The display w does not answer"),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": "wayland", "answers": ["xcb"]}, "no display"),
    ],
)
def test_what_keeps_the_window_shut_is_named(desktop, machine, message):
    desktop(**machine)
    with pytest.raises(InputError, match=message):
        system.check_system()


@linux
@pytest.mark.parametrize(
    "machine",
    [
        {"WAYLAND_DISPLAY": "w", "DISPLAY": ":0", "answers": ["wayland"], "lacks": ["libxcb"]},
        {"WAYLAND_DISPLAY": "w", "DISPLAY": ":0", "answers": ["xcb"]},
        {"QT_QPA_PLATFORM": "wayland;xcb:nograb", "DISPLAY": ":0", "answers": ["xcb"]},
        {"QT_QPA_PLATFORM": "offscreen", "lacks": ["libxcb", "libwayland"]},
    ],
)
def test_one_way_of_drawing_is_enough(desktop, machine):
    desktop(**machine)
    assert system.check_system() is None


@linux
@pytest.mark.skipif(not shutil.which("readelf"), reason="needs readelf")
@pytest.mark.parametrize(("platform", "helper"), [("xcb", "XcbQpa"), ("wayland", "WaylandClient")])
def test_the_listed_libraries_include_all_that_qt_links_to(platform, helper):
    qt = Path(find_spec("PySide6").origin).with_name("Qt")
    parts = ("Core", "DBus", "Gui", "Widgets", "Svg", "OpenGL", helper)
    files = [qt / f"lib/libQt6{part}.so.6" for part in parts]
    files += qt.glob(f"plugins/platforms/libq{platform}.so")
    table = subprocess.check_output(["readelf", "-d", *files], env=os.environ | {"LC_ALL": "C"})
    linked = set(re.findall(r"NEEDED.*\[(.*)\]", table.decode()))
    everywhere = re.compile(r"ld-|libQt6|libicu|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|z|zstd)\.")
    needed = {library for library in linked if not everywhere.match(library)}
    assert "libGL.so.1" in needed
    assert needed <= {*system._ALWAYS, *system._FOR_PLATFORM[platform]}
