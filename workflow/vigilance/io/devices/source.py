"""A device's file as a stream, be it plain, zipped or gzipped. Nothing is unpacked to disk."""

import codecs
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO

from vigilance.errors import InputError, listing
from vigilance.io.devices import limits
from vigilance.io.text import likely_encodings

_HEAD_BYTES = 2**18
_HEAD_LINES = 100
_BLOCK_CHARACTERS = 2**23
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """A file is decoded as it streams, so a Latin-1 letter may turn up late in 'UTF-8'."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("vigilance.cp1252", _as_windows_text)


class Source:
    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        with self._explained():
            if not self.path.is_file() and self.path.stat():  # a pipe would block for ever
                raise self.error("not a file. Name the recording itself.")
            limits.check_file_size(self.path, self.path.stat().st_size)
            with self.path.open("rb") as file:
                self._magic = file.read(4)
        with self.open() as stream:
            self.start = stream.read(_HEAD_BYTES)
        if not self.start:
            raise self.error("the file is empty. Export it again.")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}: {problem}")

    @property
    def packed(self) -> bool:
        return self._magic.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b"))

    @cached_property
    def head(self) -> list[str]:
        """The first lines, or none if the file is not text."""
        text = self._decoded(io.BytesIO(self.start)).read()
        if "\0" in text[:1000].rstrip("\0"):
            return []
        lines = _tidy(text).split("\n")[:_HEAD_LINES]
        return [line[: limits.MAX_LINE_CHARACTERS] for line in lines]

    def blocks(self) -> Iterator[list[str]]:
        """All lines, some thousands at a time. The last has no line end, and may be ''."""
        with self.open() as stream:
            text, rest, size = self._decoded(stream), "", 0
            while block := text.read(_BLOCK_CHARACTERS):
                size += len(block)
                limits.check_unpacked_size(self.path, size)
                *lines, rest = (rest + _tidy(block)).split("\n")
                if max(map(len, [rest, *lines])) > limits.MAX_LINE_CHARACTERS:
                    raise self.error(
                        f"a line is longer than the limit of {limits.MAX_LINE_CHARACTERS} "
                        "characters. Save one sample in each row and one channel in each column."
                    )
                yield lines
            yield [rest]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self._explained(), ExitStack() as stack:
            if not self.packed:
                yield stack.enter_context(self.path.open("rb"))
            elif self._magic.startswith(b"PK"):
                yield self._only_member(stack)
            else:
                yield stack.enter_context(gzip.open(self.path))  # type: ignore[arg-type]

    def check_unpacked_size(self) -> None:
        """For a library that unpacks the file itself: gzip does not state its size."""
        if self.packed:
            with self.open() as stream:
                while stream.read(_BLOCK_CHARACTERS):
                    limits.check_unpacked_size(self.path, stream.tell())

    def _only_member(self, stack: ExitStack) -> IO[bytes]:
        try:
            archive = stack.enter_context(zipfile.ZipFile(self.path))
            members = [info for info in archive.infolist() if not _is_clutter(info.filename)]
            names = [info.filename for info in members]
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise self.error("a workbook or a document. Save the recording as CSV.")
            if len(members) != 1:
                raise self.error(
                    f"the archive must hold one recording, and holds {listing(names, 5)}. "
                    "Unpack it and name the files."
                )
            limits.check_unpacked_size(self.path, members[0].file_size)
            return stack.enter_context(archive.open(members[0]))
        except (RuntimeError, ValueError) as error:  # a password, or an unknown method
            raise self.error(f"cannot be unpacked ({error}). Unpack it yourself.") from None

    def _decoded(self, stream: IO[bytes]) -> io.TextIOWrapper:
        return io.TextIOWrapper(stream, likely_encodings(self.start)[0], "vigilance.cp1252")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self.error(f"the archive is damaged ({error}). Copy it again.") from None
        except OSError as error:
            raise self.error(f"{error.strerror or error}. Check the path and its rights.") from None


def _is_clutter(member: str) -> bool:
    name = PurePosixPath(member).name
    return member.endswith("/") or name.startswith("._") or name in (".DS_Store", "Thumbs.db")


def _tidy(text: str) -> str:
    """Without the marks and padding that editors and crashed recorders leave."""
    for old, new in (("\ufeff", ""), ("\0", ""), ("\x1a", ""), ("\xa0", " "), ("−", "-")):
        text = text.replace(old, new)
    return text
