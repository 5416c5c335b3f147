import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    (built,) = folder.glob("errprop-*-py3-none-any.whl")
    return built


def test_the_wheel_works_outside_the_checkout(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    script = """if True:
        import errprop
        page = errprop.propagate("x = 3 +- 0.1 m; y = 2*x")._repr_mimebundle_()["text/html"]
        print(errprop.__file__, "errprop-answer {" in page and "6.00" in page)
    """
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert shown.strip() == f"{tmp_path / 'errprop' / '__init__.py'} True"


def make_environment(folder):
    """A new environment that borrows this one's libraries, but none of its extensions."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return Path(paths["scripts"])


@pytest.mark.skipif(os.name == "nt", reason="the PATH with only git on it is made of links")
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_with_no_node_enables_the_extension(origin, wheel, tmp_path):
    scripts = make_environment(tmp_path / "env")
    if origin == "git":
        if not (ROOT / ".git").exists():
            pytest.skip("this is not a git checkout")
        (scripts / "git").symlink_to(shutil.which("git"))
    private = {name: str(tmp_path) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    environment = os.environ | private | {"PATH": str(scripts)}

    def python(*arguments):
        command = [scripts / "python", "-m", *arguments]
        printed = subprocess.check_output(command, cwd=tmp_path, env=environment, stderr=subprocess.STDOUT, text=True)
        return re.sub(r"\x1b\[\d+m", "", printed)

    source = wheel if origin == "wheel" else f"git+{ROOT.as_uri()}"
    python("pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", source)
    listed = python("jupyterlab.labextensions", "list")
    assert re.search(rf"{re.escape(str(tmp_path))}.*labextensions\s+errprop v{version('errprop')} enabled OK", listed)
