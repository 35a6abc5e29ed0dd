"""What tests share besides fixtures."""

import io
import os
import re
import zipfile
from pathlib import Path

import pytest

from ews.parameters.topics.shocks import SHOCKS

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("EWS_SHARED", ROOT.parent / "shared"))


def shared(relative):
    """A path among the real studies and reference values, which belong to others and are not committed."""
    if not (SHARED / relative).exists():
        pytest.skip("needs the folder of real studies and reference values (set EWS_SHARED)")
    return SHARED / relative


def zipped(folder):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, f"{folder.name}/{path.name}")
    return content.getvalue()


def route(label, in_view):
    """The links to click for a page or an entry of the menu."""
    from ews_app.topics import menu

    if in_view(label):
        return [label]
    entry, pages = next((entry, pages) for entry, pages in menu().items() if label in [page.label for page in pages])
    return [entry] if pages[0].label == label else [entry, label]


def typed_shocks(sentence):
    """Each shock's size, read after the label of its control."""
    found = {shock.name: re.search(rf"{shock.label.lower()} ([-+]?\d+(\.\d+)?(e-\d+)?)", sentence) for shock in SHOCKS}
    return {name: float(match[1]) for name, match in found.items() if match}
