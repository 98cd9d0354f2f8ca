"""Every notebook in JupyterLab, on a laptop's screen. Screenshots go to build/screenshots."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[1]
SCREEN = {"width": 1366, "height": 768}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
TROUBLE = (
    '[data-mime-type="application/vnd.jupyter.stderr"], mjx-merror, '
    '[data-mime-type="application/vnd.jupyter.error"], .jupyter-widgets-error-widget'
)
SETTINGS = {
    "@jupyterlab/notebook-extension:tracker": {
        "windowingMode": "none"
    },  # keep all cells in the page
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address of a server on loopback, which serves a copy of the notebooks."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    shutil.copytree(ROOT / "notebooks", home / "notebooks")
    for plugin, values in SETTINGS.items():
        path = home / "settings" / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_RUNTIME_DIR": "run",
        "RIBO_FIGURES": "figures",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    del environment["MPLBACKEND"]
    options = [
        f"--port={port}",
        f"--IdentityProvider.token={token}",
        "--ip=127.0.0.1",
        "--no-browser",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--ServerApp.port_retries=0",
    ]
    options += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=home / "notebooks",
            env=environment,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.3)
        yield f"http://127.0.0.1:{port}/lab/tree/{{}}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture
def page():
    chromium = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    assert chromium, "Install Chromium, or set CHROMIUM to the path of a Chrome-like browser."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_page(viewport=SCREEN)
        browser.close()


def changes(panel, action):
    picture = panel.locator("img")
    before = picture.screenshot()
    source = picture.get_attribute("src")
    action()
    expect(picture).not_to_have_attribute("src", source, timeout=120_000)
    expect(panel).not_to_contain_text("Working", timeout=120_000)
    return picture.screenshot() != before


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebook_is_live(lab, page, path, tmp_path):
    shots = ROOT / "build/screenshots"
    code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    page.goto(lab.format(path.name))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'",
        timeout=120_000,
    )
    expect(page.locator("mjx-container").first).to_be_attached(timeout=60_000)
    page.screenshot(path=shots / f"{path.stem}_top.png")
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    expect(page.locator(".jp-CodeCell .jp-InputPrompt").nth(len(code) - 1)).to_have_text(
        f"[{len(code)}]:", timeout=600_000
    )

    panels = page.locator(".ribo-panel")
    expect(panels).to_have_count(sum("widgets.Panel(" in source for source in code), timeout=60_000)
    for number, panel in enumerate(panels.all(), 1):
        panel.evaluate("panel => panel.scrollIntoView({block: 'center'})")
        track = panel.locator(".noUi-base").first
        spot = {"x": 0.2 * track.bounding_box()["width"], "y": 2}
        assert changes(panel, lambda track=track, spot=spot: track.click(position=spot))
        if path.name.startswith("07"):
            (tmp_path / "mine.csv").write_text(
                "Nr;Dauer (ms)\n" + "".join(f"{i};{50 + i * i % 397},5\n" for i in range(150))
            )
            with page.expect_file_chooser() as chooser:
                panel.get_by_text("Upload dwells").click()
            assert changes(
                panel, lambda chooser=chooser: chooser.value.set_files(tmp_path / "mine.csv")
            )
            expect(panel).to_contain_text("150 dwells")
        panel.evaluate("panel => panel.scrollIntoView({block: 'start'})")
        expect(panel.locator("img")).to_be_in_viewport(ratio=1)
        expect(panel.get_by_role("button", name="Reset")).to_be_in_viewport(ratio=1)
        assert panel.locator(".widget-label").evaluate_all(
            "all => all.every(label => label.scrollWidth <= label.clientWidth + 1)"
        )
        page.screenshot(path=shots / f"{path.stem}_panel_{number}.png")
        assert changes(panel, panel.get_by_role("button", name="Reset").click)

    expect(page.locator(TROUBLE)).to_have_count(0)
    assert not any("$" in text for text in page.locator(".jp-MarkdownOutput").all_inner_texts())
    page.evaluate(
        "jupyterapp.serviceManager.sessions.shutdown(jupyterapp.shell.currentWidget.sessionContext.session.id)"
    )
