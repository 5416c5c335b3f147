"""Set up .venv, then open JupyterLab (`python run.py lab`) or run every check (`python run.py test`).

Further arguments go to JupyterLab or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")


def run(program: str, *arguments: str) -> None:
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [str(SCRIPTS / program), *arguments]
    if code := subprocess.call(command, cwd=ROOT, env={**os.environ, "PATH": path, "PYTHONUTF8": "1"}):
        sys.exit(code)


def install(extra: str) -> None:
    """Install once, and again whenever pyproject.toml changes or the folder moves."""
    stamp = VENV / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if not (stamp.exists() and stamp.read_text() == wanted):
        print("Installing into .venv. The first time takes a few minutes.", flush=True)
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        run("python", "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]")
        stamp.write_text(wanted)


def main(command: str = "", *rest: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("errprop needs Python 3.11 or later.")
    if command == "lab":
        install("lab")
        as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        run("python", "-m", "jupyterlab", "notebooks/01-first-propagation.ipynb", *as_root, *rest)
    elif command == "test":
        install("dev")
        run("ruff", "check")
        run("ruff", "format", "--check")
        run("mypy")
        run("lint-imports", "--no-logo")
        run("python", "-m", "pytest", *rest)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
