"""A stand-in for the publishers on loopback, with invented figures in their layouts."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import product
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from ews.study.saving import zipped

CISS = ("SS_MMN", "SS_BMN", "SS_EMN", "SS_FXN", "SS_FIN")


def _walk(seed, count, start):
    return (start * np.exp(np.random.default_rng(seed).normal(0.004, 0.012, count).cumsum())).round(3)


def _bis(name, keys, periods):
    rows = [["Q", key, *_walk(n, len(periods), 80)] for n, key in enumerate(keys)]
    text = pd.DataFrame(rows, columns=["FREQ", "Series", *periods]).to_csv(index=False)
    return zipped({f"{name}_csv_col.csv": text.encode()})


def files(last="2024-12-31"):
    """By the end of each address."""
    quarters = [f"{q.year}-Q{q.quarter}" for q in pd.period_range("1995-01-01", last, freq="Q")]
    months, days = pd.period_range("1995-01", last, freq="M").astype(str), pd.bdate_range("2023-01-02", last)
    keys = {
        "WS_CREDIT_GAP": ["P:A:A", "P:A:C"],
        "WS_TC": ["H:A:M:770:A", "N:A:M:770:A", "P:A:M:770:A", "H:A:M:USD:A"],
        "WS_SPP": ["R:628", "N:628"],
    }
    found = {
        f"{name}_csv_col.zip": _bis(name, [f"Q:{area}:{end}" for area in ("ES", "KR", "G2") for end in ends], quarters)
        for name, ends in keys.items()
    }
    found["WS_LONG_CPI_csv_col.zip"] = _bis("WS_LONG_CPI", ["M:ES:628", "M:ES:771", "M:KR:628"], months)
    lines = ["DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,ACTIVITY,TIME_PERIOD,OBS_VALUE"]
    for n, (measure, start) in enumerate({"IRLT,PA": 3, "IR3TIB,PA": 2, "SHARE,IX": 50}.items()):
        values = _walk(n, len(quarters), start)
        lines += [f"DF_FINMARK,ESP,Q,{measure},_Z,{q},{v}" for q, v in zip(quarters, values, strict=True)]
    found["SHARE......"] = "\n".join([*lines, ""]).encode()
    lines = ["KEY,FREQ,REF_AREA,CURRENCY,PROVIDER_FM,INSTRUMENT_FM,PROVIDER_FM_ID,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE"]
    for n, code in enumerate(CISS):
        key = f"D.U2.Z0Z.4F.EC.{code}.CON"
        pairs = zip(days, _walk(n, len(days), 0.5), strict=True)
        lines += [f"CISS.{key},{key.replace('.', ',')},{day:%Y-%m-%d},{value}" for day, value in pairs]
    found[".CON"] = "\n".join([*lines, ""]).encode()
    names = ("OFR FSI", "Credit", "Equity valuation", "Safe assets", "Funding", "Volatility")
    table = pd.DataFrame({name: _walk(n, len(days), 1) for n, name in enumerate(names)}, days.rename("Date"))
    found |= {f"rates.csv/{year}/all": curve(year) for year in range(2015, pd.Timestamp(last).year + 1)}
    return found | {"fsi.csv": table.to_csv().encode()}


def curve(year):
    """As the Treasury sends a year: newest first, and with no end to the last line. 1% until 2023, and then 5%."""
    days = pd.bdate_range(f"{year}-01-02", f"{year}-12-31")[::-5]
    terms = ["3 Mo", *(["4 Mo"] if year > 2021 else []), "1 Yr", "5 Yr", "10 Yr", "30 Yr"]
    rows = [f"{day:%m/%d/%Y}" + f",{1 if year < 2024 else 5:.2f}" * len(terms) for day in days]
    return "\n".join(["Date," + ",".join(f'"{term}"' for term in terms), *rows]).encode()


def _for_runs(n):
    """All securities are bonds of 5 to 15 years, and all loans reprice within a quarter."""
    buckets = product(("SCNM", "SCPT", "LNRS", "LNOT"), ("3LES", "3T12", "1T3", "3T5", "5T15", "OV15"))
    nothing = dict.fromkeys(["SCO3YLES", "SCOOV3Y", *map("".join, buckets)], 0)
    amounts = {"SCNM5T15": 200, "LNOT3LES": 700, "LNLSGR": 700, "DEP": 800, "DEPUNINS": 400}
    amounts |= {"SCAA": 60, "SCAF": 50, "SCHA": 150, "SCHF": 120}
    return nothing | {code: amount * n for code, amount in amounts.items()}


def reports(last="2024-12-31"):
    """Bank 7 fails in 2022, and files no more."""
    rows = [
        {
            "CERT": n,
            "NAME": f"BANK {n}",
            "REPDTE": f"{day:%Y%m%d}",
            "ASSET": 1000 * n,
            "LIAB": 900 * n,
            "RBCT1J": 90 * n,
        }
        | {"CHBAL": 50 * n, "SC": 200 * n, "NCLNLS": 5 * n, "NETINC": day.month * n, "ID": f"{n}_{day:%Y%m%d}"}
        | _for_runs(n)
        for day in pd.date_range("2020-03-31", last, freq="QE")
        for n in range(1, 8)
    ]
    return [row for row in rows if row["CERT"] != 7 or row["REPDTE"] < "20220701"]


FAILURES = [
    {"CERT": 7, "NAME": "BANK 7", "FAILDATE": "8/5/2022", "RESTYPE": "FAILURE"},
    {"CERT": 2, "NAME": "BANK 2", "FAILDATE": "1/16/2009", "RESTYPE": "ASSISTANCE"},
    {"NAME": "OLD THRIFT", "FAILDATE": "4/19/1934", "RESTYPE": "FAILURE"},
]


class Publishers:
    """`faults` holds, by the end of an address, functions of the handler that answer in its place, once each."""

    def __init__(self):
        self.files, self.rows = files(), {"financials": reports(), "failures": list(FAILURES)}
        self.faults, self.asked, self.closing = {}, [], threading.Event()

    def page(self, rows, query):
        name, _, value = query.get("filters", "").partition(":")
        rows = [row for row in rows if not name or row[name] == value]
        rows = sorted(rows, key=lambda row: row[query["sort_by"]], reverse=query["sort_order"] == "DESC")
        wanted = rows[int(query.get("offset", 0)) :][: int(query["limit"])]
        data = [{"data": {k: v for k, v in row.items() if k in (*query["fields"].split(","), "ID")}} for row in wanted]
        return json.dumps({"meta": {"total": len(rows)}, "data": data}).encode()

    def answer(self, handler):
        address = urlsplit(handler.path)
        self.asked.append(handler.path)
        for end, faults in self.faults.items():
            if address.path.endswith(end) and faults:
                return faults.pop(0)(handler)
        if (rows := self.rows.get(address.path.rpartition("/")[2])) is not None:
            return reply(self.page(rows, dict(parse_qsl(address.query))))(handler)
        body = next((body for end, body in self.files.items() if address.path.endswith(end)), None)
        return reply(body or b"", 404 if body is None else 200)(handler)


def reply(body=b"", status=200, **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


@contextmanager
def serving_publishers():
    """The publishers, and the variables that send every request to them and to no proxy."""
    publishers = Publishers()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            publishers.answer(self)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None  # A client that gives up breaks the pipe.
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        yield publishers, {"EWS_MIRROR": mirror, "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        publishers.closing.set()
        server.shutdown()
