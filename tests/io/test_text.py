import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.io.text import read_json, read_text

TEXT = "name\tunit\nMüller\tµV\n"
MARKED = ["utf-8", "utf-8-sig", "utf-16", "utf-32"]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("text") / "a file.txt"


@pytest.mark.parametrize("encoding", [*MARKED, "utf-16-le", "utf-16-be", "cp1252", "latin-1"])
def test_encodings_give_the_same_text(file, encoding):
    file.write_bytes(TEXT.encode(encoding))
    assert read_text(file) == TEXT


@given(st.text(st.characters(exclude_categories=["Cc", "Cf", "Cs"])), st.sampled_from(MARKED))
def test_any_text_comes_back(file, text, encoding):
    file.write_bytes(text.encode(encoding))
    assert read_text(file) == text


def test_a_pasted_windows_character_leaves_the_rest_alone(file):
    file.write_bytes(TEXT.encode() + "café".encode("cp1252"))
    assert read_text(file) == TEXT + "café"


@given(st.binary())
def test_any_bytes_are_text_or_refused_by_name(file, content):
    file.write_bytes(content)
    try:
        assert len(read_text(file).encode("utf-32-le")) <= 4 * len(content)
    except InputError as error:
        assert file.name in str(error)


def test_a_large_file_is_refused(file):
    file.write_bytes(b"x" * 2049)
    with pytest.raises(InputError, match="larger than 2 KB"):
        read_text(file, max_bytes=2048)


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), ("", "directory")])
def test_what_is_no_file_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / name)


def test_json_with_a_byte_order_mark(file):
    file.write_text('{"unit": "µV"}', "utf-8-sig")
    assert read_json(file) == {"unit": "µV"}


@pytest.mark.parametrize("text", ["", "{'a': 1}", "[1]", "[" * 100_000], ids=lambda text: text[:9])
def test_bad_json_is_refused(file, text):
    file.write_text(text)
    with pytest.raises(InputError, match="JSON"):
        read_json(file)
