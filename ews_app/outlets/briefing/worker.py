"""Draw charts, typeset a PDF or cut a font, then exit: a job as JSON on standard input, its result on the output.

The libraries behind these jobs hold on to over 150 MB, so they never load in the app's own process. This file is
run by its path and imports nothing of the product.
"""

import base64
import io
import json
import sys
from pathlib import Path
from typing import Any


def draw(specs: list[dict[str, Any]], folders: list[str]) -> bytes:
    import vl_convert

    for folder in folders:
        vl_convert.register_font_directory(folder)
    return json.dumps([vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]) for spec in specs]).encode()


def typeset(document: dict[str, Any], folders: list[str], system_fonts: bool) -> bytes:
    """The template receives the document as data, so nothing in it is ever read as markup."""
    import typst

    template = (Path(__file__).parent / "templates" / "briefing.typ").read_bytes()
    fonts = typst.Fonts(include_system_fonts=system_fonts, include_embedded_fonts=False, font_paths=folders)
    return typst.compile(template, font_paths=fonts, sys_inputs={"document": json.dumps(document)})


def cut(fonts: list[dict[str, Any]]) -> bytes:
    """Each font with only the characters given, as WOFF in base 64."""
    from fontTools.subset import Options, Subsetter
    from fontTools.ttLib import TTFont

    results = []
    for wanted in fonts:
        font = TTFont(wanted["path"], fontNumber=wanted["index"], lazy=True)
        output = io.BytesIO()
        subsetter = Subsetter(Options(layout_features=["kern", "mark", "ccmp", "tnum"], name_IDs=["*"], hinting=False))
        subsetter.populate(text=wanted["text"])
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(output)
        results.append(base64.b64encode(output.getvalue()).decode())
    return json.dumps(results).encode()


if __name__ == "__main__":
    sys.stdout.buffer.write(globals()[sys.argv[1]](**json.load(sys.stdin.buffer)))
