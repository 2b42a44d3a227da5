"""Runs the Windows program under Wine on Vulkan, and compares it with the Linux one."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pictures
import wine
from building import CACHE, build, build_c_for_windows, output_of

WORK = CACHE / "windows"
SMALL = ["--size", "256x144", "--steps", "8"]
WINDOW_FRAMES = 10
PATIENCE_SECONDS = 300

# Whether a check passed, and what it saw.
Verdict = tuple[bool, str]


@dataclass
class Program:
    command: list[str]
    environment: dict[str, str]

    def triangles(self, *arguments: str) -> int:
        done = subprocess.run(
            [*self.command, *arguments],
            cwd=WORK,
            env=self.environment,
            capture_output=True,
            check=True,
            timeout=PATIENCE_SECONDS,
        )
        return int(json.loads(done.stdout)["triangles"])


@contextmanager
def x_server() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def render(windows: Program, linux: Program, scene: str) -> Verdict:
    files = [f"{scene}-windows.png", f"{scene}-linux.png"]
    got, expected = (
        program.triangles("render", "--scene", scene, *SMALL, "--out", file)
        for program, file in zip([windows, linux], files)
    )
    alike, why = pictures.compare(WORK / files[0], WORK / files[1])
    # Other scenes start from the C library's sines, whose last bits may differ between the two.
    return alike and (scene != "water" or got == expected > 0), f"{got} triangles, and {expected} on Linux; {why}"


def export(windows: Program, linux: Program) -> Verdict:
    reported = windows.triangles("export", *SMALL, "--out", "windows.obj")
    linux.triangles("export", *SMALL, "--out", "linux.obj")
    got, expected = ((WORK / file).read_text().count("\nf ") for file in ["windows.obj", "linux.obj"])
    return reported == got == expected > 0, f"{reported} triangles, {got} in the file, and {expected} on Linux"


def check(windows: Program) -> Verdict:
    command = [*windows.command, "check"]
    done = subprocess.run(command, env=windows.environment, capture_output=True, timeout=6 * PATIENCE_SECONDS)
    return done.returncode == 0, f"\n{done.stdout.decode(errors='replace')}"


def open_window(windows: Program) -> Verdict:
    frames, others = 0, []
    with subprocess.Popen(
        [*windows.command, *SMALL],
        cwd=WORK,
        env={**windows.environment, "RUST_LOG": "patchwave=debug"},
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    ) as process:
        watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
        watchdog.start()
        try:
            assert process.stderr
            for line in process.stderr:
                if re.search(r"frame: [1-9]\d* triangles", line):
                    frames += 1
                else:
                    others.append(line)
                if frames == WINDOW_FRAMES:
                    return True, f"drew {frames} frames"
        finally:
            watchdog.cancel()
            process.kill()
    return False, f"stopped after {frames} frames\n{''.join(others)}"


def passes(name: str, check: Callable[[], Verdict]) -> bool:
    try:
        passed, seen = check()
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        passed, seen = False, f"{error}\n{(error.stderr or b'').decode(errors='replace')}"
    except (OSError, ValueError) as error:
        passed, seen = False, str(error)
    print(f"wine: {'' if passed else 'FAILED '}{name}: {seen}")
    return passed


def main() -> int:
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir(parents=True)
    for_linux = Path(os.environ.get("PATCHWAVE") or build("--bin", "patchwave"))
    for_windows = shutil.copy(build("--bin", "patchwave", target="x86_64-pc-windows-gnu"), WORK)
    build_c_for_windows("process_prng.c", WORK / "bcryptprimitives.dll", "-shared")
    scenes = [scene["name"] for scene in json.loads(output_of(for_linux, "scenes"))]

    os.environ["WGPU_BACKEND"] = "vulkan"
    # Wine reaches Vulkan through its display driver, so even `render` needs a display.
    with x_server() as display, wine.started(display) as environment:
        windows, linux = Program(["wine", str(for_windows)], environment), Program([str(for_linux)], environment)
        results = [passes(f"render {scene}", partial(render, windows, linux, scene)) for scene in scenes]
        results.append(passes("export", partial(export, windows, linux)))
        results.append(passes("check", partial(check, windows)))
        results.append(passes("window", partial(open_window, windows)))
    print(f"wine: {sum(results)} passed, {results.count(False)} failed; the files are in {WORK}")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
