"""Runs two examples in Chromium and natively, and compares the results."""

import re
import shutil
import sys
import time
from pathlib import Path

import chromium
import pictures
from building import CACHE, ROOT, build, output_of

# The level compiles some fifty pipelines, and on a software device that is slow.
PATIENCE_SECONDS = 900


def wasm_bindgen() -> Path:
    """The tool works only with its own version of the crate."""
    version = output_of("cargo", "pkgid", "--locked", "wasm-bindgen").rpartition("@")[2]
    folder = CACHE / f"wasm-bindgen-{version}"
    tool = folder / "bin/wasm-bindgen"
    if not tool.exists():
        quickly = ["--debug", "--config", "profile.dev.debug=false", "--no-default-features", "--bin", tool.name]
        output_of("cargo", "install", "--quiet", *quickly, "--root", folder, f"wasm-bindgen-cli@{version}")
    return tool


def run_in_chromium(site: Path, file: str, screenshot: Path) -> tuple[str, list[str]]:
    with chromium.opened(site, file) as page:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while page.evaluate("document.querySelector('output').ariaBusy") == "true":
            if page.complaints or time.monotonic() > deadline:
                break
            time.sleep(0.2)
        page.screenshot("canvas", screenshot)
        report: str = page.evaluate("document.querySelector('output').value")
        print(f"browser: in {page.version}, {report}")
        return report, page.complaints


def triangle_counts(report: str) -> list[int]:
    return [int(count) for count in re.findall(r"(\d+) triangles", report)]


def compare(example: str, page: str, query: str, counts_triangles: bool) -> list[str]:
    """Returns what went wrong."""
    site, arguments = CACHE / f"site-{example}", ["--no-default-features", "--example", example]
    shutil.rmtree(site, ignore_errors=True)
    output_of(wasm_bindgen(), "--target", "web", "--out-dir", site, build(*arguments, target="wasm32-unknown-unknown"))
    shutil.copy(ROOT / page, site / "index.html")

    native = output_of(build("--example", example), "--png", cwd=site)
    print(f"browser: natively, {native}")
    report, failures = run_in_chromium(site, f"index.html{query}", site / "canvas.png")

    # Each run counts twice: from the statistics, and from the mesh.
    counts = triangle_counts(native) + triangle_counts(report)
    if counts_triangles and (len(counts) != 4 or len(set(counts)) != 1 or 0 in counts):
        failures.append(f"the triangle counts are {counts}")
    alike, why = pictures.compare(site / "canvas.png", site / f"{example}.png")
    print(f"browser: {why}")
    return failures if alike else [*failures, f"see canvas.png and {example}.png in {site}"]


def main() -> int:
    failures = compare("browser", "examples/browser/index.html", "", counts_triangles=True)
    failures += compare("level", "examples/support/page.html", "?frames=4", counts_triangles=False)
    for failure in failures:
        print(f"browser: FAILED: {failure}")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
