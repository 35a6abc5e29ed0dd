import os
import sys
import threading
import time
import urllib.request
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from ews_app.cli.options import Sets, StudyPath, changes_from


def command(
    study: StudyPath = None,
    sets: Sets = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8501,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Others can connect unless it is localhost.")
    ] = "localhost",
    browser: Annotated[bool, typer.Option(help="Open the app in your browser.")] = True,
    online: Annotated[bool, typer.Option("--online", help="Let visitors fetch a country's public data.")] = False,
) -> None:
    """Start the web app, on your own study if you name one."""
    if study or sets:
        _serve(study, changes_from(None, sets))
    from streamlit.web import cli

    from ews_app.shell.hosting import ONLINE, harden

    harden()
    os.environ.update({ONLINE: "1"} if online else {})
    package = Path(__file__).resolve().parents[2]
    site = package / "_site" if (package / "_site").is_dir() else package.parent  # A wheel, or a checkout.
    # Headless, because Streamlit would otherwise stop to ask for an email address; we open the browser instead.
    flags = {
        "server.port": port,
        "server.address": host,
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
    }
    flags["browser.serverAddress"] = "localhost" if host in ("0.0.0.0", "::") else host
    if host not in ("localhost", "127.0.0.1", "::1"):
        use = "see your study" if study else "use the app"
        print(f"Note: anyone who can reach {host}, port {port}, can {use} without signing in.", file=sys.stderr)
    has_screen = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if browser and has_screen and host == "localhost":
        threading.Thread(target=_open_when_ready, args=(f"http://localhost:{port}",), daemon=True).start()
    cli.main(
        ["run", str(site / "streamlit_app.py"), *(f"--{name}={value}" for name, value in flags.items())],
        "streamlit",
    )


def _serve(study: str | None, changes: dict[str, str]) -> None:
    from ews.reading.opening import study_path
    from ews_app.shell.site_studies import Source, serve

    serve(Source(study_path(study).resolve(), tuple(changes.items())))


def _open_when_ready(address: str) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(300):
        time.sleep(0.1)
        try:
            direct.open(f"{address}/_stcore/health", timeout=1).close()
        except OSError:
            continue
        webbrowser.open(address)
        return
