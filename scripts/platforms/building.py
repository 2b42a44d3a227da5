"""Where things are, and building them."""

import json
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
CACHE = ROOT / "target/platforms"


def output_of(*command: str | Path, cwd: Path = ROOT) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def build(*arguments: str, target: str | None = None) -> Path:
    """Builds one program or example, and returns its file. With no target it shares the tests' build."""
    cargo: list[str | Path] = (
        [ROOT / "scripts/cargo-for", target, "build"] if target else ["cargo", "build", "--locked"]
    )
    messages = output_of(*cargo, "--quiet", "--message-format=json-render-diagnostics", *arguments)
    (program,) = filter(None, (json.loads(line).get("executable") for line in messages.splitlines()))
    return Path(program)


def build_c_for_windows(source: str, made: Path, *options: str) -> Path:
    output_of("x86_64-w64-mingw32-gcc", "-O1", "-Wall", "-Werror", "-o", made, HERE / source, *options)
    return made
