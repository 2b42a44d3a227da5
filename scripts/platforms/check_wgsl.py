"""Compiles every WGSL module, and makes every compute pipeline, in Chromium."""

import json
import re
import sys
from collections import defaultdict

import chromium
import manifest
from building import HERE

# wgpu's own extension, which is no part of WebGPU.
MULTIVIEW = re.compile(r"@builtin\(\s*view_index\s*\)")


def main() -> int:
    modules: dict[str, list[manifest.Stage]] = defaultdict(list)
    for stage in manifest.stages():
        modules[stage["wgsl"]].append(stage)

    passed = pipelines = skipped = failed = 0
    with chromium.opened(HERE, "compile_wgsl.html") as page:
        for file, stages in modules.items():
            path, label = manifest.FOLDER / file, stages[0]["label"]
            code = path.read_text()
            if MULTIVIEW.search(code):
                print(f"chrome: skipped {label}, which uses view_index")
                skipped += 1
                continue
            kernels = {json.dumps([s["entry"], s["constants"]]) for s in stages if s["stage"] == "compute"}
            if errors := page.evaluate(f"errorsIn({json.dumps(code)}, [{','.join(sorted(kernels))}])"):
                print(f"chrome: FAILED {label} in {path}", *errors, sep="\n  ")
                failed += 1
            else:
                passed += 1
                pipelines += len(kernels)
        print(
            f"chrome: {passed} modules and {pipelines} compute pipelines compiled, {skipped} modules skipped,",
            f"{failed} failed, in {page.version}",
        )
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main())
