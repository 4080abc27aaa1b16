"""A server of the tests' own on a free loopback port, and Chromium."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[3]
TIMEOUT_MS = 30_000


@pytest.fixture(scope="session")
def lexhead():
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "lexhead"


@pytest.fixture(scope="session")
def url(lexhead):
    # A closed test page has no time to close its stepper.
    command = [lexhead, "serve", "--port", "0", "--max-steppers", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
    assert server.returncode == 0


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if "CI" in os.environ else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, url):
    """Fails the test if a script throws or the page asks for anything from elsewhere."""
    permissions = ["clipboard-read", "clipboard-write"]
    size = {"width": 1280, "height": 800}
    with browser.new_context(base_url=url, viewport=size, permissions=permissions) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(TIMEOUT_MS)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda sent: url in sent.url or faults.append(sent.url))
        yield page
    assert faults == []
