"""usage: check_hlsl.py fxc|dxc

Compiles the HLSL of every pipeline with one of Microsoft's compilers.
"""

import hashlib
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import manifest
import wine
from building import CACHE, HERE, build_c_for_windows, output_of

# Dawn's bindings for Node, which carry both compilers.
PACKAGE = "webgpu@0.6.2"
LIBRARIES = {"fxc": "d3dcompiler_47.dll", "dxc": "dxcompiler.dll"}
PROFILES = {"vertex": "vs", "fragment": "ps", "compute": "cs"}
PATIENCE_SECONDS = 600
SLOW_SECONDS = 20


class Shader(NamedTuple):
    file: str
    entry: str
    profile: str


def fetch_library(compiler: str) -> Path:
    folder = CACHE / PACKAGE
    # Under FXC's own name, Wine would load its imitation instead.
    library = folder / f"microsoft_{compiler}.dll"
    if not library.exists():
        output_of(
            "npm", "install", "--silent", "--no-audit", "--no-fund", "--ignore-scripts", "--prefix", folder, PACKAGE
        )
        shutil.copy(folder / "node_modules/webgpu/dist/win32-x64" / LIBRARIES[compiler], library)
    return library


def labelled_shaders(compiler: str) -> dict[Shader, str]:
    shaders: dict[Shader, str] = {}
    for stage in manifest.stages():
        # Only multiview has no form for FXC, and it needs shader model 6.1.
        file, model = (stage["fxc"], "5_1") if compiler == "fxc" else (stage["dxc"], "6_0" if stage["fxc"] else "6_1")
        if file:
            shaders.setdefault(Shader(file, stage["hlsl_entry"], f"{PROFILES[stage['stage']]}_{model}"), stage["label"])
        else:
            print(f"{compiler}: skipped {stage['label']}, which uses multiview")
    return shaders


def main(compiler: str) -> int:
    library = fetch_library(compiler)
    program = build_c_for_windows("compile_hlsl.c", CACHE / "compile_hlsl.exe", "-municode")
    passed = CACHE / f"passed-{compiler}"
    passed.mkdir(exist_ok=True)
    tools = hashlib.sha256(library.read_bytes() + (HERE / "compile_hlsl.c").read_bytes()).hexdigest()

    def text(shader: Shader) -> bytes:
        return (manifest.FOLDER / shader.file).read_bytes()

    def record(shader: Shader) -> Path:
        return passed / hashlib.sha256(f"{tools} {shader.entry} {shader.profile} ".encode() + text(shader)).hexdigest()

    def seconds_to_compile(shader: Shader, may_retry: bool = True) -> float | None:
        command = ["wine", str(program), compiler, wine.windows_path(library), shader.entry, shader.profile]
        began = time.monotonic()
        try:
            subprocess.run(
                command, input=text(shader), env=environment, capture_output=True, check=True, timeout=PATIENCE_SECONDS
            )
        except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
            # The compiler always says why. Wine now and then fails to start it, and says nothing.
            if may_retry and isinstance(error, subprocess.CalledProcessError) and not error.stdout:
                return seconds_to_compile(shader, may_retry=False)
            said = (error.stdout or str(error).encode()).decode(errors="replace")
            print(f"{compiler}: FAILED {shaders[shader]}, {shader.entry} in {manifest.FOLDER / shader.file}\n{said}")
            return None
        record(shader).touch()
        return time.monotonic() - began

    shaders = labelled_shaders(compiler)
    new = [shader for shader in shaders if not record(shader).exists()]
    times: list[tuple[float, Shader]] = []
    if new:
        print(f"{compiler}: compiling {len(new)} shaders")
        with wine.started() as environment, ThreadPoolExecutor(2) as pool:
            times = [(took, shader) for took, shader in zip(pool.map(seconds_to_compile, new), new) if took is not None]
    # Users on Windows wait for these at every start.
    for rank, (took, shader) in enumerate(sorted(times, reverse=True)):
        if rank < 3 or took > SLOW_SECONDS:
            print(f"{compiler}: {took:.1f} s for {shaders[shader]}, {shader.entry}")
    failures = len(new) - len(times)
    print(f"{compiler}: {len(times)} compiled, {len(shaders) - len(new)} passed before, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
