import contextlib

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from vigilance.config.file import checked_text, readable_copy
from vigilance.errors import InputError

TEXT = "# Müdigkeit\nseed: 3\ndatasets:\n  lab: {bids_root: données, subjects: ['010']}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_however_it_was_saved_snakemake_reads_the_same(tmp_path, encoding, newline):
    file = tmp_path / "config.yaml"
    file.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    copy = readable_copy(file, tmp_path / "copies")
    assert yaml.safe_load(copy.read_text("utf-8")) == yaml.safe_load(TEXT)
    assert (copy == file) == (encoding == "utf-8")


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "line 2: 'seed' is given twice"),
        ("run: 010", "would read 010 as 8"),
        ("minutes: [1:30, 5]", "would read 1:30 as 90"),
        ("a:\n\tb: 1", "line 2: not valid YAML"),
        ('bids_root: "C:\\Users\\me"', "Windows paths in single quotes"),
        ("", "no `key: value` lines"),
        ("a: &a [*a]", "alias"),
        pytest.param(BOMB, "alias", id="aliases"),
        pytest.param("a: " + "[" * 50 + "]" * 50, "nested", id="nesting"),
        pytest.param("#" * 2**21, "above 1 MB", id="size"),
    ],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        checked_text(tmp_path / "c.yaml")


@given(st.integers(0, len(TEXT)), st.text(":[]{}&*'\"\n\t -#?0\x00", max_size=4))
def test_an_altered_file_is_yaml_or_gets_a_message(tmp_path_factory, place, insert):
    file = tmp_path_factory.mktemp("config") / "c.yaml"
    file.write_text(TEXT[:place] + insert + TEXT[place:])
    with contextlib.suppress(InputError):
        assert isinstance(yaml.safe_load(checked_text(file)), dict)
