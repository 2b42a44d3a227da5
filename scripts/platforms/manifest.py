"""The shaders that the `translates` test leaves in $TRANSLATED_SHADERS."""

import json
import os
import sys
from pathlib import Path
from typing import TypedDict

FOLDER = Path(os.environ["TRANSLATED_SHADERS"])


class Stage(TypedDict):
    label: str
    stage: str
    wgsl: str
    entry: str
    constants: dict[str, float]
    fxc: str | None
    dxc: str
    hlsl_entry: str


def stages() -> list[Stage]:
    found: list[Stage] = json.loads((FOLDER / "manifest.json").read_text())
    if not found:
        sys.exit(f"{FOLDER} lists no shaders")
    return found
