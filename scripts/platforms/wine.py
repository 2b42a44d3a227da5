"""Running Windows programs, in a Wine prefix of our own."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from building import CACHE


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


@contextmanager
def started(display: str = "") -> Iterator[dict[str, str]]:
    """Yields the environment to run `wine` in, and afterward ends whatever still runs in the prefix."""
    prefix = CACHE / "wine"
    prefix.mkdir(parents=True, exist_ok=True)
    environment = {
        **os.environ,
        "DISPLAY": display,
        "WAYLAND_DISPLAY": "",
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        # Otherwise Wine offers to download Mono and Gecko, and adds to the desktop's menus.
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    }

    def run(*command: str, check: bool = True) -> None:
        subprocess.run(command, env=environment, check=check, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    # Started apart from any program, or Wine's services would hold that program's pipes open.
    run("wineserver", "--persistent")
    try:
        run("wine", "wineboot")
        yield environment
    finally:
        run("wineserver", "--kill", check=False)
        run("wineserver", "--wait")
