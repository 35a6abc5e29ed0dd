"""One request to a publisher: with time-outs, a limit on size, a few retries, and progress."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter

from ews import __version__, progress
from ews.errors import EwsError
from ews.reading import limits
from ews.text import number

MIRROR = "EWS_MIRROR"  # The host's own stand-in for the publishers, which has each file under its host's name.
_MOST_REDIRECTS = 3
_PIECE = 2**16
_PASSING = (408, 425, 429, 500, 502, 503, 504)


class FetchError(EwsError):
    """A publisher could not be reached, refused, or sent something other than its data."""


class NotFound(FetchError):
    """There is nothing at the address."""


@dataclass(frozen=True)
class Client:
    """`silence` is the longest wait for any byte, `seconds` for a whole file, and `longest_wait` between two tries."""

    tries: int = 3
    silence: float = 60
    seconds: float = 600
    longest_wait: int = 60
    most_bytes: int = limits.FILE_SIZE.most * limits.FILE_SIZE.unit

    def get(self, publisher: str, address: str, query: Mapping[str, str] | None = None) -> bytes:
        """The body, which may be empty. No message shows the `query`."""
        parts = urlsplit(address)
        if mirror := os.environ.get(MIRROR):
            address = f"{mirror.rstrip('/')}/{parts.netloc}{parts.path}"
        try:
            with self._session() as session, self._reply(session, publisher, address, query) as reply:
                if reply.status_code == 404:
                    raise NotFound(f"The {publisher} has no data at {parts.geturl()}: status 404.")
                if reply.status_code not in _PASSING:
                    return self._body(publisher, reply)
                cause = f"answered with status {reply.status_code}"
                if (wait := reply.headers.get("Retry-After", "")).isdecimal():
                    cause += f", and asks for a wait of {number(float(wait), 0)} seconds"
        except requests.exceptions.SSLError:
            raise FetchError(
                f"The {publisher}'s certificate was not trusted. Behind a proxy, name its own in REQUESTS_CA_BUNDLE."
            ) from None
        except urllib3.exceptions.TimeoutError:
            cause = f"sent nothing for {self.silence:g} seconds"
        except urllib3.exceptions.HTTPError:
            cause = "broke off its reply"
        except requests.RequestException:
            cause = (
                f"could not be reached, or sent nothing for {self.silence:g} seconds; behind a proxy, set HTTPS_PROXY"
            )
        raise FetchError(f"The {publisher} ({parts.netloc}) {cause}. Try again later.")

    def _session(self) -> requests.Session:
        retry = urllib3.Retry(
            total=self.tries - 1,
            status_forcelist=_PASSING,
            backoff_factor=2,
            backoff_max=self.longest_wait,
            retry_after_max=self.longest_wait,
            raise_on_status=False,
        )
        session = requests.Session()
        session.headers.update({"User-Agent": f"liquidity-ews/{__version__}", "Accept-Encoding": "gzip"})
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        return session

    def _reply(
        self, session: requests.Session, publisher: str, address: str, query: Mapping[str, str] | None
    ) -> requests.Response:
        """Redirects are followed only within the publisher's own host."""
        for _ in range(_MOST_REDIRECTS + 1):
            reply = session.get(address, params=query, timeout=self.silence, stream=True, allow_redirects=False)
            if not reply.is_redirect:
                return reply
            reply.close()
            onward = urljoin(reply.url, reply.headers["Location"])
            if urlsplit(onward)[:2] != urlsplit(address)[:2]:
                break
            address = onward
            query = None
        raise FetchError(
            f"The {publisher} has moved its data to another address, which was not followed. Download by hand."
        )

    def _body(self, publisher: str, reply: requests.Response) -> bytes:
        status = reply.status_code
        if status == 204:
            return b""
        if status != 200:
            message = f"The {publisher} refused the request, with status {status}."
            if publisher == "FDIC" and status in (401, 403):
                message += " It may need a key: see FDIC_API_KEY in the manual."
            raise FetchError(message)
        deadline = time.monotonic() + self.seconds
        said = reply.headers.get("Content-Length", "")
        total = int(said) if said.isdecimal() else 0
        body = bytearray()
        while max(total, len(body)) <= self.most_bytes:
            if not (piece := reply.raw.read1(_PIECE, decode_content=True)):
                progress.report(f"Fetching from the {publisher}", 1, 1)
                return bytes(body)
            body += piece
            if time.monotonic() > deadline:
                raise FetchError(
                    f"The {publisher} took over {self.seconds:g} seconds to send one file. Try again later."
                )
            progress.report(f"Fetching from the {publisher}", reply.raw.tell(), max(total, reply.raw.tell() + 2**20))
        raise FetchError(f"The {publisher}'s file is over the limit of {self.most_bytes / limits.MB:g} MB.")
