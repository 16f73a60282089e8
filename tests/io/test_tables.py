import csv
import datetime
import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.io import xlsx
from vigilance.io.tables import read_table
from vigilance.project import WORKFLOW

ROWS = [["name", "rating"], ["Müller", 6.5], ["b", None], ["c", 10]]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "ratings.tsv"


def read(file, text=None):
    if text is not None:
        file.write_bytes(text.encode())
    return read_table(file, ["name", "rating"])


def content(table):
    return [row["name"] for row in table.rows.values()], table.numbers("rating")


def workbook(file, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file


@pytest.mark.parametrize(
    "text",
    [
        "name\trating\nMüller\t6.5\nb\tn/a\nc\t10\n",
        "name,rating\r\nMüller,6.5\r\nb,\r\nc,1e1",
        "Name;RATING;;\rMüller;6,5;;\r;;;\rb\rc;10\r",
        'Ratings, day 1\n\n"name", "rating"\n Müller , "6,5"\nb,#N/A\n\nc,\uff11\uff10\n',
        'name,note,rating\nMüller,"two\nlines",6.5\nb,,\nc,,10\n',
        'name\trating\tnote\nMüller\t6.5\t"open\nb\t\t"\nc\t10\t\n',
    ],
)
def test_ways_of_saving_give_the_same_table(file, text):
    assert content(read(file, text)) == (["Müller", "b", "c"], [6.5, None, 10])


@given(
    st.lists(
        st.tuples(
            st.text('ab ,;"|=é', min_size=1).map(str.strip).filter(bool),
            st.floats(allow_nan=False, allow_infinity=False),
        )
    ),
    st.sampled_from("\t,;|"),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_the_csv_module_writes_comes_back(file, rows, separator, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([ROWS[0], *rows])
    file.write_bytes(text.getvalue().encode(encoding))
    assert list(zip(*content(read(file)), strict=True)) == rows


@given(st.text('1.,;\t"\n\r\0 e-'))
def test_any_body_is_read_or_refused_by_line(file, body):
    try:
        table = read(file, "name,rating\n" + body)
        assert len(table.numbers("rating")) <= len(body.splitlines())
    except InputError as error:
        assert f"{file}, line " in str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header row"),
        ("name\tratign\na\t1", "nearest lacks rating, and has name, ratign"),
        ("name\trating\tRating\n", "two columns named rating"),
        ("name,rating\na,6,5", "line 2: 3 cells under 2 columns"),
        ("Title\nname\trating\n\na\tgood", "line 4: rating is 'good'"),
        ("name\trating\na\t1e999", "plain number"),
        ("name\trating\na\t1,250", "comma .* decimals or thousands"),
        ("name\trating\na\t1.250\nb\t2,5", "point .* decimals or thousands"),
        pytest.param("name\trating\n" + "x" * 200_000, "line 2: cannot be split", id="long"),
    ],
)
def test_faults_are_named(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file, text).numbers("rating")


def test_the_other_cells_settle_what_a_comma_means(file):
    assert read(file, "name;rating\na;1,250\nb;2,5").numbers("rating") == [1.25, 2.5]


def test_a_header_alone_is_an_empty_table(file):
    table = read(file, "name\trating\n")
    assert (table.rows, table.columns) == ({}, ("name", "rating"))


def test_a_workbook_gives_the_same_table_under_any_name(file):
    shifted = [["Day 1"], [], *([None, *row] for row in ROWS), [None, None, None, "a remark"]]
    table = read(workbook(file, notes=[["see the next sheet"]], data=shifted))
    assert content(table) == (["Müller", "b", "c"], [6.5, None, 10])
    assert list(table.rows) == [4, 5, 6]


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2024, 5, 6), True, "#DIV/0!"])
def test_a_cell_that_is_no_number_is_named_by_its_row(file, cell):
    with pytest.raises(InputError, match="row 5: rating is"):
        read(workbook(file, data=[*ROWS, ["d", cell]])).numbers("rating")


def test_a_percentage_is_not_taken_for_its_fraction(file):
    book = openpyxl.load_workbook(io.BytesIO(workbook(file, data=ROWS).read_bytes()))
    book["data"]["B2"].number_format = "0%"
    book.save(file)
    with pytest.raises(InputError, match="650%"):
        read(file).numbers("rating")


def edit_sheet(file, old, new):
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts["xl/worksheets/sheet2.xml"]
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new) if "sheet2" in name else part)
    return file


@pytest.mark.parametrize(
    ("saved", "value"), [(b"><f>1+1</f><v>2</v>", 2), (b' t="str"><f>""</f><v></v>', None)]
)
def test_a_formula_gives_the_value_that_was_saved(file, saved, value):
    edit_sheet(workbook(file, data=[ROWS[0], ["a", 7]]), b' t="n"><v>7</v>', saved)
    assert read(file).numbers("rating") == [value]


def test_two_sheets_that_fit_are_refused(file):
    with pytest.raises(InputError, match="sheets old, new each hold"):
        read(workbook(file, old=ROWS, new=ROWS))


def test_damaged_and_old_workbooks_are_refused(file):
    whole = workbook(file, data=ROWS).read_bytes()
    for start, message in {whole[:2000]: "not a readable", b"\xd0\xcf\x11\xe0": "old .xls"}.items():
        file.write_bytes(start)
        with pytest.raises(InputError, match=message):
            read(file)


def test_a_workbook_past_its_limits_is_refused(file, monkeypatch):
    with zipfile.ZipFile(workbook(file, data=ROWS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(xlsx.MAX_UNPACKED_BYTES))
    with pytest.raises(InputError, match="unpacks to more than"):
        read(file)
    monkeypatch.setattr(xlsx, "MAX_CELLS", 1000)
    with pytest.raises(InputError, match="spans more than"):
        read(edit_sheet(workbook(file, data=ROWS), b'<row r="4"', b'<row r="999999999"'))


def test_what_planning_reads_with_stays_light():
    script = (
        "import sys, vigilance.io.phenotype, vigilance.models.fuzzy_system as fuzzy;"
        "fuzzy.load_system(); print({'numpy', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=WORKFLOW).strip() == b"set()"
