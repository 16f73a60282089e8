"""The cells of an Excel workbook, as text."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from vigilance.errors import InputError
from vigilance.io.text import read_bytes

MAX_UNPACKED_BYTES = 32 * 2**20
MAX_CELLS = 2_000_000  # with the empty ones between
_RESAVE = "Save it again as .xlsx without a password, or as text with tabs between the columns."

Sheet = dict[int, list[str]]  # the filled rows, by the number that the spreadsheet shows


def is_workbook(path: str | Path) -> bool:
    """By content, since a workbook is often saved under the name of the table that it replaced."""
    try:
        with Path(path).open("rb") as file:
            start = file.read(4)
    except OSError:
        return False  # reading it as text will say why
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: an old .xls file, or a locked workbook. {_RESAVE}")
    return start == b"PK\x03\x04"


def read_sheets(path: str | Path) -> dict[str, Sheet]:
    content = io.BytesIO(read_bytes(path, MAX_UNPACKED_BYTES))
    try:
        _check_size(path, content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            values = _cells(path, content, data_only=True)
            typed = _cells(path, content, data_only=False)
    except (InputError, ImportError):
        raise
    except Exception as error:  # a damaged file fails in openpyxl, zlib or XML, each in its own way
        raise InputError(f"{path}: not a readable Excel workbook ({error}). {_RESAVE}") from None
    # A formula that no spreadsheet has computed has no value. Its text is refused as a number.
    return {
        title: {
            number: [
                _text(formula if value is None else value)
                for value, formula in zip(values[title][number], row, strict=True)
            ]
            for number, row in sheet.items()
        }
        for title, sheet in typed.items()
    }


def _check_size(path: str | Path, content: io.BytesIO) -> None:
    with zipfile.ZipFile(content) as archive:  # it never unpacks more than a member declares
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, the limit for a "
                "workbook. Save the table alone, as text with tabs between the columns."
            )


def _cells(path: str | Path, content: io.BytesIO, data_only: bool) -> dict[str, dict[int, list]]:
    import openpyxl  # here, since planning reads tables and rarely meets a workbook

    book = openpyxl.load_workbook(content, read_only=True, data_only=data_only, keep_links=False)
    sheets: dict[str, dict[int, list]] = {}
    count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
        rows = sheets[sheet.title] = {}
        for number, row in enumerate(sheet.iter_rows(), 1):
            count += len(row) or 1
            if count > MAX_CELLS:
                raise InputError(
                    f"{path}: spans more than {MAX_CELLS} cells. "
                    "Copy the table alone into a new workbook."
                )
            if row:
                rows[number] = [_value(cell) for cell in row]
    return sheets


def _value(cell: Any) -> object:
    if cell.value is None:
        return "" if cell.data_type == "str" else None  # a formula whose result is empty
    if cell.data_type == "n" and "%" in (cell.number_format or ""):
        return f"{100 * cell.value:g}%"  # as shown: 0.5 in place of 50 would be a misreading
    return cell.value


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()
