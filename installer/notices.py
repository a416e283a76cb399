"""The licence notices of everything that the standalone application bundles."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, PackagePath, distributions
from pathlib import Path

_TEXTS = Path(__file__).with_name("licences")
_NOTICE = re.compile(r"(^|/)(licen[cs]e|copying|notice|sboms/)", re.IGNORECASE)
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")


def gather_notices(bundled: Iterable[Path], folder: Path) -> dict[str, str]:
    """Fills `folder` for what came from the paths in `bundled`. Returns each package's licence."""
    sources = set(bundled)
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_TEXTS, folder)
    _copy(_python_notice(), folder / "Python" / "LICENSE.txt")
    rows = [f"| Python | {sys.version.split()[0]} | PSF-2.0 |"]
    licences = {}
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = package.files or []
        # PyInstaller's part is the program that starts Python.
        if package.name == "pyinstaller" or sources & {Path(file.locate()) for file in files}:
            licences[package.name] = _licence(package)
            rows.append(f"| {package.name} | {package.version} | {licences[package.name]} |")
            for file in filter(_is_notice, files):
                _copy(Path(file.locate()), folder / package.name / Path(*file.parts[1:]))
    for library in sorted(path for path in sources if str(path).startswith(_SYSTEM_FOLDERS)):
        if ".so." in library.name:
            rows.append(f"| {library.name} | | {_copy_system_notice(library, folder)} |")
    with (folder / "README.md").open("a", encoding="utf-8") as readme:
        print(*rows, sep="\n", file=readme)
    return licences


def _is_notice(file: PackagePath) -> bool:
    return bool(_NOTICE.search(str(file))) and file.suffix not in (".py", ".pyc")


def _licence(package: Distribution) -> str:
    """Older packages name it in a classifier, or put its whole text where the name belongs."""
    if package.name == "pyinstaller":  # whose classifier leaves the exception out
        return "GPL-2.0-or-later WITH Bootloader-exception"
    fields = package.metadata.json
    classifiers = [line for line in fields.get("classifier", []) if line.startswith("License ::")]
    named = ", ".join(line.rpartition(" :: ")[2] for line in classifiers)
    return str(fields.get("license_expression") or named or fields["license"]).splitlines()[0]


def _python_notice() -> Path:
    folders = sysconfig.get_path("stdlib"), sys.base_prefix
    places = [Path(folder, "LICENSE.txt") for folder in folders]
    return next(filter(Path.exists, places))


def _copy_system_notice(library: Path, folder: Path) -> str:
    if not shutil.which("dpkg"):
        print(f"Warning: add the notice of {library} to {folder.name}/ yourself.", file=sys.stderr)
        return "not gathered"
    owners = subprocess.check_output(["dpkg", "--search", f"*/{library.name}"], text=True)
    package = owners.partition(":")[0]
    _copy(Path("/usr/share/doc", package, "copyright"), folder / package / "copyright")
    return f"in {package}/copyright"


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
