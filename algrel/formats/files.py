"""The one place where bytes become text, and text reaches the disk."""

import codecs
import hashlib
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from algrel.errors import InputError, InputTypeError
from algrel.limits import check, current
from algrel.notes import warn, witness
from algrel.text import printable, show

MOST_DEPTH = 100  # of nested lists, tables, elements and parentheses
MOST_STATES = 10_000  # of one component

_UTF8_LETTER = rb"[\xc3-\xc5][\x80-\xbf]"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Checksum(NamedTuple):
    path: Path
    digest: str  # by SHA-256, of the very bytes that were read


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place in front of any message about bad input."""
    try:
        yield
    except (InputError, InputTypeError) as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise type(error)(f"{printable(str(place))}{joint}{error}") from None


def note(place: object, message: str) -> None:
    warn(f"{printable(str(place))}: {message}")


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputTypeError(f"expected the path of a file, not {show(path)}")
    return Path(path)


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        check("file_bytes", size, f"the size of {printable(str(path))}", "Split the file.")
        with path.open("rb") as file:
            data = file.read(size or current().file_bytes + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    check("file_bytes", len(data), f"the size of {printable(str(path))}", "Split the file.")
    witness(Checksum(path, hashlib.sha256(data).hexdigest()))
    return data


def read_text(path: Path) -> str:
    """By its byte-order mark or XML declaration; else as UTF-8, and failing that Windows-1252."""
    data = read_bytes(path)
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:400].count(0) > len(data[:400]) // 4:
        encodings = ["utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"]
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]{1,30})""", data)
    if declared and not declared[1].lower().startswith(b"utf"):
        encodings = [declared[1].decode()]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except (ValueError, LookupError):
            continue
        if "\0" not in text:
            if encoding == "cp1252" and (mixed := re.search(_UTF8_LETTER, data)):
                line = data.count(b"\n", 0, mixed.start()) + 1
                note(path, f"it is read as Windows-1252, but line {line} looks like UTF-8")
            return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    raise InputError(f"is not text in {(encodings or ['UTF-8, UTF-16 or Windows-1252'])[0]}")


def write_text(path: Path, text: str) -> None:
    try:
        data = text.encode()
    except UnicodeError:
        raise InputError("a name is not valid Unicode") from None
    write_bytes(path, data)


def write_bytes(path: Path, data: bytes) -> None:
    """Atomically: a reader sees the old file or the whole new one."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
