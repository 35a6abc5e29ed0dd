"""Input past a limit is refused by name, in a process whose memory and processor time are capped."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from ews.parameters import REGISTRY, Levels, Number
from ews.reading import limits
from ews_app.shell import links
from tests.support import ROOT

CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (3 * 2**29,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from ews import InputError, open_study
messages = []
for path in sys.argv[1:]:
    try:
        messages.append(repr(open_study(path)))
    except InputError as error:
        messages.append(str(error))
# Not ru_maxrss, which starts at the size of the process that ran this one.
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([messages, peak // 1024]))
"""


def packed(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method, compresslevel=1) as archive:
        for name, megabytes in members.items():
            with archive.open(name, "w") as member:
                for _ in range(megabytes):
                    member.write(b"0" * 2**20)
    return content.getvalue()


def understated(content):
    """A zip whose directory says that its one member holds 100 bytes."""
    place = content.rindex(b"PK\x01\x02") + 24
    return content[:place] + (100).to_bytes(4, "little") + content[place + 4 :]


def far_corner(row, column):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "date")
        sheet.write(row, column, 1)
    return content.getvalue()


def cases():
    days = pd.date_range("1900-01-01", periods=24_000).strftime("%Y-%m-%d")
    long = "".join(f"{day},B{n % 999},1\n" for n, day in enumerate(days))
    sheets = "".join(f"2020-03-31,B{n},2,1\n" for n in range(20_001))
    yield "unpacked.zip", packed(dict.fromkeys(("a.csv", "b.csv", "c.csv"), 90)), "250 MB"
    yield "member.zip", (member := packed({"a.csv": 101})), "100 MB"
    yield "understated.zip", understated(member), "not a readable zip"
    yield "method.zip", packed({"a.csv": 1}, zipfile.ZIP_BZIP2), "unusual method"
    yield "many.zip", packed({f"{n}.csv": 0 for n in range(501)}), "500 files"
    yield "rows.csv", b"date,close\n" + b"2020-01-02,1\n" * 4_000_001, "4,000,000 rows"
    yield "columns.csv", b"date" + b",x" * 21_000, "20,000 columns"
    yield "commas.csv", b'"a"' + b"," * 30_000_000, "20,000,000 cells"
    yield "ragged.csv", b"," * 4_000 + b"\n1" * 1_000_000, "20,000,000 cells"
    yield "prices.csv", f"date,institution,price\n{long}".encode(), "20,000,000 cells"
    yield "balance_sheets.csv", f"date,institution,assets,liabilities\n{sheets}".encode(), "20,000 institutions"
    yield "events.csv", b"name,start,end\n" + b"a,2020-01-02,2020-01-03\n" * 5_001, "5,000 rows"
    yield "institutions.csv", b"institution,sector\n" + b"a" * 5_000_000 + b",b", "2,000 characters"
    yield "cell.csv", b"date,close\n2020-01-02," + b"1" * 50_000_000, "100,000 characters"
    yield "digits.csv", ("date,close\n" + "".join(f"{d},{'1' * 99_000}\n" for d in days[:500])).encode(), "number"
    yield "bomb.csv.gz", gzip.compress(b"0" * 101 * 2**20, 1), "100 MB"
    yield "rows.parquet", pd.DataFrame({"close": np.ones(4_000_001, "i1")}).to_parquet(), "4,000,000 rows"
    yield "text.parquet", pd.DataFrame({"name": pd.Categorical(["x" * 90_000]).repeat(100_000)}).to_parquet(), "250 MB"
    yield "corner.xlsx", far_corner(1_048_575, 16_383), "20,000,000 cells"
    yield "memory.xlsx", far_corner(20_000, 4_000), "1,000 MB of memory"
    yield "study.toml", b"#" * (2**20 + 1), "1 MB in a TOML"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these caps")
def test_each_limit_is_a_clear_refusal_under_a_cap(tmp_path):
    expected = {}
    for name, content, words in cases():
        (tmp_path / name).write_bytes(content)
        expected[tmp_path / name] = words
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(5 * 2**30)
    expected[large] = "100 MB"
    run = subprocess.run([sys.executable, "-c", CAPPED, *expected], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    messages, peak_megabytes = json.loads(run.stdout)
    for (path, words), message in zip(expected.items(), messages, strict=True):
        assert words in message, path.name
    assert peak_megabytes < 800


def test_every_limit_is_stated_in_the_manual():
    manual = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
    every = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    assert [limit.what for limit in every if f"| {limit.most:,} | {limit.what} |" not in manual] == []


def test_a_link_cannot_ask_for_unbounded_work(demo):
    numeric = [name for name, parameter in REGISTRY.items() if isinstance(parameter, Number | Levels)]
    for value in ("1e300", "-1e300", "inf", "9" * 5000):
        settings, refused = links.read_query({name: [value] for name in numeric}, demo)
        assert (list(refused), settings) == (numeric, demo.settings)
    _, refused = links.read_query({name: ["1," * 10_000] for name in REGISTRY}, demo)
    assert list(refused) == list(REGISTRY)
