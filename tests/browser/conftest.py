"""Real JupyterLab on loopback, driven by Playwright in the system's Chromium."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request

import pytest
from lab import Lab
from playwright.sync_api import sync_playwright

SETTINGS = {
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false"},
}


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with _serving("jupyterlab", tmp_path_factory.mktemp("jupyter")) as running:
        yield running


@contextlib.contextmanager
def _serving(application, home):
    folder = home / "notebooks"
    folder.mkdir()
    for plugin, values in SETTINGS.items():
        _write_settings(home, plugin, values)
    _disable(home)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--ServerApp.port_retries=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
        "--JupyterNotebookApp.expose_app_in_browser=True",
    ]
    private = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data", "IPYTHONDIR": "ipython"}
    environment = os.environ | {name: str(home / part) for name, part in private.items()}
    address = f"http://127.0.0.1:{port}"
    with (home / "log").open("w") as log:
        command = [sys.executable, "-m", application, *flags]
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            _wait_for(f"{address}/api", process, home / "log")
            yield address, token, folder
        finally:
            process.terminate()
            process.wait(30)


@pytest.fixture
def no_extension(server):
    _disable(server[2].parent, "errprop")
    yield
    _disable(server[2].parent)


def _disable(home, *extensions):
    """The debugger is always among them: it logs an error when a kernel restarts under it."""
    path = home / "config/labconfig/page_config.json"
    path.parent.mkdir(exist_ok=True)
    names = ["@jupyterlab/debugger-extension", *extensions]
    path.write_text(json.dumps({"disabledExtensions": dict.fromkeys(names, True)}))


def _write_settings(home, plugin, values):
    path = home / f"config/lab/user-settings/{plugin}.jupyterlab-settings"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(values))


def _wait_for(url, process, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return direct.open(url, timeout=2).close()
        except OSError:
            time.sleep(0.2)
    return pytest.fail(f"JupyterLab did not start:\n{log.read_text()}")


@pytest.fixture
def lab(browser, server):
    with _page(browser, server) as opened:
        yield opened


@pytest.fixture
def notebook_7(browser, tmp_path):
    with _serving("notebook", tmp_path) as running, _page(browser, running) as opened:
        yield opened


@contextlib.contextmanager
def _page(browser, server):
    """A test that leaves an error in the browser's console fails."""
    context = browser.new_context(viewport={"width": 1100, "height": 1500})
    opened = Lab(context.new_page(), *server)
    yield opened
    errors = opened.errors.copy()
    opened.close()
    context.close()
    assert not errors, "\n".join(["The browser's console is not clean:", *errors])


@pytest.fixture
def settings(server):
    """Write a plugin's settings before the page opens. They last for one test."""
    home, changed = server[2].parent, []

    def write(plugin, **values):
        changed.append(plugin)
        _write_settings(home, plugin, values)

    yield write
    for plugin in changed:
        _write_settings(home, plugin, SETTINGS.get(plugin, {}))
