"""Install the oldest versions that pyproject.toml allows in a new environment, and test there.

Run it with the oldest Python that is allowed. The exit status is not 0 if a lower bound names no
release, if the oldest versions cannot be installed together, or if a test fails with them.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Between them these use every library, the optional ones too.
QUICK_TESTS = [
    "tests/bpc/campaigns",
    "tests/bpc/engine/search/test_limits.py",
    "tests/bpc/engine/test_spreading.py",
    "tests/bpc/files",
    "tests/bpc/inputs",
    "tests/bpc/plots",
    "tests/bpc/problems/arc_routing",
    "tests/bpc/problems/tamping",
    "tests/bpc/test_solver.py",
    "tests/master",
    "tests/pricing",
]


def oldest(settings: dict) -> list[str]:
    """Return every requirement, held to its lower bound. Only tools may be without one."""
    project = settings["project"]
    extras = dict(project["optional-dependencies"])
    tools = [tool for tool in extras.pop("dev") if not tool.startswith(project["name"])]
    needed = [*settings["build-system"]["requires"], *project["dependencies"]]
    needed += [requirement for extra in extras.values() for requirement in extra]
    if unbounded := [requirement for requirement in needed if ">=" not in requirement]:
        raise SystemExit(f"no lower bound in pyproject.toml: {', '.join(unbounded)}")
    return [requirement.replace(">=", "==") for requirement in [*needed, *tools]]


def install(requirements: list[str], folder: Path) -> Path:
    """Install a copy of the project, so that its kernels have a cache of their own."""
    python, source = folder / "environment/bin/python", folder / "source"
    subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
    pip = [python, "-m", "pip", "--disable-pip-version-check"]
    print("Installing", *requirements, flush=True)
    subprocess.run([*pip, "install", "-q", "--no-compile", *requirements], check=True)
    shutil.rmtree(source, ignore_errors=True)
    litter = shutil.ignore_patterns("__pycache__", "*.egg-info")
    for package in ("bpc", "master", "pricing"):
        shutil.copytree(ROOT / package, source / package, ignore=litter)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([*pip, "install", "-q", "--no-deps", "--no-build-isolation", source], check=True)
    return python


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", help="in place of the quick tests")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the environment here")
    arguments = parser.parse_args()
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wanted = re.findall(r">=(\d+\.\d+)", settings["project"]["requires-python"])[0]
    if not sys.version.startswith(f"{wanted}."):
        parser.error(f"run this with Python {wanted}, the oldest that pyproject.toml allows")
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as temporary:
        try:
            python = install(oldest(settings), (arguments.keep or Path(temporary)).absolute())
        except subprocess.CalledProcessError:
            raise SystemExit("the oldest versions cannot be installed") from None
        command = [python, "-m", "pytest", "-q", *(arguments.tests or QUICK_TESTS)]
        return subprocess.run(command, cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
