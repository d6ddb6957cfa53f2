"""Opens users' zips within limits. No name in one is ever used as a path."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from shipsim import limits
from shipsim.errors import refuse

ZIP = b"PK\x03\x04"
_ALWAYS_ALLOWED = 100_000_000


def first_bytes(path: Path, count: int = 8) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        remedy = "Check its permissions, and close it in other programs."
        raise refuse("", f"cannot be read ({error.strerror})", remedy, str(path)) from None


def names_in(path: Path) -> list[str]:
    """In lower case. There are none in what is not a sound zip."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [name.lower() for name in archive.namelist()]
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return []


def is_workbook(path: Path) -> bool:
    return not {"[content_types].xml", "mimetype"}.isdisjoint(names_in(path))


@contextmanager
def opened_zip(path: Path) -> Iterator[tuple[zipfile.ZipFile, list[zipfile.ZipInfo]]]:
    """The zip and its files. None of them can be read beyond the size that it declares."""
    file = str(path)
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if _is_content(each)]
            if len(members) > limits.MAX_ZIP_MEMBERS:
                cause = f"holds {len(members):,} files, and the limit is {limits.MAX_ZIP_MEMBERS:,}"
                raise refuse("", cause, "Unzip it, and name those that are needed.", file)
            check_unpacked(sum(each.file_size for each in members), path)
            for each in members:
                # Python unpacks the other methods without a bound on memory.
                if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise NotImplementedError
            yield archive, members
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeDecodeError):
        raise refuse("", "is a damaged or unfinished zip", "Fetch it again.", file) from None
    except RuntimeError:  # of which NotImplementedError is one
        cause = "is a zip with a password, or packed by an unusual method"
        raise refuse("", cause, "Unzip it, and name what it holds.", file) from None


def check_unpacked(size: int, path: Path) -> None:
    most = _ALWAYS_ALLOWED + limits.MAX_ZIP_RATIO * path.stat().st_size
    if size > (most := min(most, limits.MAX_UNZIPPED_BYTES)):
        cause = f"unpacks to more than {most / 1e6:,.0f} MB, which is the limit for its size"
        raise refuse("", cause, "If you trust it, unpack it and name what it holds.", str(path))


def _is_content(member: zipfile.ZipInfo) -> bool:
    name = PurePosixPath(member.filename)
    return not (member.is_dir() or "__MACOSX" in name.parts or name.name.startswith("."))
