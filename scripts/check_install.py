"""Install the product outside the checkout and use it: `python -m scripts.check_install [wheel|git]`.

`wheel` builds a wheel from the working tree. `git` installs the last commit from a local git URL.
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from tests.browser.driver import Visitor, chromium, serving

ROOT = Path(__file__).resolve().parent.parent


def check(source: str, folder: Path) -> None:
    venv.create(folder / "env", with_pip=True)
    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(program: str, *arguments: str | Path) -> bytes:
        return subprocess.check_output([programs / program, *arguments], cwd=folder, env=environment)

    pip = ("python", "-m", "pip", "--disable-pip-version-check")
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    run(*pip, "install", next(folder.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}")

    system = json.loads(run("ews", "stress", "--scenario", "market_turmoil", "--json"))["system"]
    if not system["stressed"]["pd"] > system["baseline"]["pd"]:
        sys.exit("ews stress: the scenario did not raise the PD.")
    run("ews", "report", "--scenario", "market_turmoil", "-o", "briefing.pdf")
    if not (folder / "briefing.pdf").read_bytes().startswith(b"%PDF"):
        sys.exit("ews report: no PDF was written.")
    command = (str(programs / "ews"), "app", "--no-browser", "--port")
    with serving(command, folder, environment) as (site, _), chromium() as browser:
        if not {"Outlook", "Stress index"} <= Visitor(browser, site).open().figures.keys():
            sys.exit("ews app: the first page shows no figures.")
    print(f"Installed from {source}: ews stress, ews report and ews app work.")


if __name__ == "__main__":
    for wanted in sys.argv[1:] or ["wheel"]:
        if wanted not in ("wheel", "git"):
            sys.exit(__doc__)
        with tempfile.TemporaryDirectory() as scratch:
            check(wanted, Path(scratch))
