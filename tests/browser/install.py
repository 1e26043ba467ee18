"""Install Chromium for the browser tests, unless there is one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import installed_chromium


def has_chromium():
    with sync_playwright() as playwright:
        return bool(installed_chromium()) or Path(playwright.chromium.executable_path).exists()


def install_from_debian():
    """Only as root; anyone else gets Playwright's own build."""
    if shutil.which("apt-get") and os.geteuid() == 0:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], env=quiet)
        for package in ("chromium-headless-shell", "chromium"):
            if not has_chromium():
                subprocess.run(["apt-get", "install", "-y", "-qq", "--no-install-recommends", package], env=quiet)


if __name__ == "__main__":
    if not has_chromium():
        install_from_debian()
    if not has_chromium():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"])
    if not has_chromium():
        sys.exit("Chromium could not be installed. Install it yourself, or set CHROMIUM to its path.")
