"""From bytes to text. chardet tells the encoding, unless the user names it, and a note shows a guess as it was read."""

import re
import unicodedata
from itertools import islice

from ews.errors import InputError, quoted
from ews.reading.errors import NoTable
from ews.text import printable

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# The other code pages must be named: chardet takes Western names for Thai or old Mac text too often.
_GUESSED = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "big5", "gbk", "cp932", "cp949")
_AS_WINDOWS_WRITES = {"big5": "cp950", "big5hkscs": "cp950", "gbk": "gb18030"}
# Windows zips file names in the DOS page of the same language, where there is one.
_DOS_PAGES = {
    "cp1252": "cp850",
    "cp1250": "cp852",
    "cp1251": "cp866",
    "cp1253": "cp737",
    "cp1254": "cp857",
    "cp1255": "cp862",
    "cp1256": "cp720",
    "cp1257": "cp775",
}
_WORD_BEYOND_ASCII = re.compile(r"(?<![A-Za-z])[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*){1,30}")


def detect(source: str, content: bytes, encoding: str, in_zip: bool = False) -> str:
    """The codec. A named `encoding` is the only code page considered, so Unicode files beside it still read right."""
    import chardet

    pages = list(_GUESSED) if encoding == "auto" else [encoding]
    if in_zip:
        pages += [_DOS_PAGES[page] for page in pages if page in _DOS_PAGES]
    codec = chardet.detect(
        content,
        max_bytes=len(content) + 1,
        include_encodings=[*_UNICODE, *pages],
        no_match_encoding=pages[0],
        compat_names=False,
        prefer_superset=False,
    )["encoding"]
    if codec is None:
        raise NoTable(f"{source} is not text, a workbook or a zip. Save the table as CSV or .xlsx.")
    return _AS_WINDOWS_WRITES.get(codec, codec)


def guess_notes(subject: str, text: str, codec: str, encoding: str) -> list[str]:
    """The first words that depend on a guessed code page, as they were read."""
    if encoding != "auto" or codec in _UNICODE:
        return []
    words = dict.fromkeys(word[0] for word in islice(_WORD_BEYOND_ASCII.finditer(text), 100))
    example = quoted(printable(" ".join(words))[:30])
    return [
        f"{subject} is not UTF-8, and was read as {codec}, as in {example}. If that is garbled, set 'file_encoding'."
    ]


def decode(source: str, content: bytes, encoding: str = "auto", notes: list[str] | None = None) -> str:
    """A guess is added to `notes`."""
    codec = detect(source, content, encoding)
    try:
        text = content.decode(codec)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{source}, line {line}: a character is not valid in the encoding {codec}. Retype it and save the file as "
            "UTF-8, or name the code page with --set file_encoding=NAME."
        ) from None
    if notes is not None:
        notes += guess_notes(source, text, codec, encoding)
    return text


def composed(text: str) -> str:
    """With accents joined to their letters, as some systems part them. In pieces, for a long run takes very long."""
    if text.isascii() or unicodedata.is_normalized("NFC", text):
        return text
    return re.sub(r"[\x00-\x7f]?[^\x00-\x7f]{1,200}", lambda piece: unicodedata.normalize("NFC", piece[0]), text)
