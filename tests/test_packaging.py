import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("errprop-*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    script = """if True:
        import errprop
        page = errprop.propagate("x = 3 +- 0.1 m; y = 2*x")._repr_mimebundle_()["text/html"]
        print(errprop.__file__, "errprop-answer {" in page and "6.00" in page)
    """
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert shown.strip() == f"{tmp_path / 'errprop' / '__init__.py'} True"
