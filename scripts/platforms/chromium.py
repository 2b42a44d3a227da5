"""A page in headless Chromium with WebGPU, driven through the DevTools protocol."""

import base64
import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from building import CACHE

PATIENCE_SECONDS = 300
FLAGS = """
    --headless --remote-debugging-pipe --window-size=1400,1000 --no-first-run
    --disable-background-networking --disable-component-update --disable-sync --disable-quic
    --disable-gpu-watchdog --enable-unsafe-webgpu --use-webgpu-adapter=swiftshader
    --enable-features=Vulkan --use-vulkan=swiftshader --use-angle=swiftshader
""".split()


class Page:
    def __init__(self, pipe: socket.socket) -> None:
        self.pipe = pipe
        self.unread = b""
        self.calls = 0
        self.session: dict[str, str] = {}
        self.loaded = False
        # Uncaught exceptions, and the browser's warnings and errors, which include WebGPU's.
        self.complaints: list[str] = []
        self.version: str = self.call("Browser.getVersion")["product"]
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ["Page", "Runtime", "Log"]:
            self.call(f"{domain}.enable")

    def receive(self) -> Any:
        while b"\0" not in self.unread:
            chunk = self.pipe.recv(1 << 20)
            if not chunk:
                sys.exit(f"Chromium quit; see {CACHE / 'chromium.log'}")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        match message := json.loads(text):
            case {"method": "Page.loadEventFired"}:
                self.loaded = True
            case {"method": "Log.entryAdded", "params": {"entry": {"level": "warning" | "error", "text": said}}}:
                self.complaints.append(said)
            case {"method": "Runtime.exceptionThrown", "params": {"exceptionDetails": details}}:
                self.complaints.append(details.get("exception", {}).get("description", details["text"]))
        return message

    def call(self, method: str, **params: object) -> Any:
        self.calls += 1
        self.pipe.sendall(
            json.dumps({"id": self.calls, "method": method, "params": params, **self.session}).encode() + b"\0"
        )
        while (reply := self.receive()).get("id") != self.calls:
            pass
        if "error" in reply:
            sys.exit(f"{method}: {reply['error']}")
        return reply["result"]

    def visit(self, url: str) -> None:
        self.call("Page.navigate", url=url)
        self.loaded = False
        while not self.loaded:
            self.receive()

    def evaluate(self, javascript: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=javascript, awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in reply:
            sys.exit(f"the page threw {reply['result'].get('description')}")
        return reply["result"].get("value")

    def screenshot(self, selector: str, path: Path) -> None:
        box = self.evaluate(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
        clip = {key: round(box[key]) for key in ["x", "y", "width", "height"]}
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot", clip={**clip, "scale": 1})["data"]))


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def opened(folder: Path, file: str) -> Iterator[Page]:
    """Serves the folder from 127.0.0.1, where WebGPU needs no HTTPS, and opens one of its files."""
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE_SECONDS)
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=str(folder))) as server,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
        (CACHE / "chromium.log").open("w") as log,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        command = [os.environ.get("CHROMIUM", "chromium"), *FLAGS, f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        # Chromium takes commands on descriptor 3, and answers on 4.
        browser = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4<&0', "sh", *command], stdin=theirs.fileno(), stdout=log, stderr=log
        )
        theirs.close()
        try:
            page = Page(ours)
            page.visit(f"http://127.0.0.1:{server.server_port}/{file}")
            yield page
        finally:
            browser.terminate()
            browser.wait()
            server.shutdown()
