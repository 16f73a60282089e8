import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.io.events import Event, aliases, read_events


def events_in(folder, *rows):
    (folder / "events.tsv").write_text("\n".join(["onset\tduration\ttrial_type\tvalue", *rows]))
    return read_events(folder / "events.tsv")


def test_rows_without_an_onset_are_dropped_and_counted(tmp_path):
    events, notes = events_in(tmp_path, "n/a\t0\tgo\t1", "\t0\tgo\t1", "2\tn/a\tgo\t1")
    assert events == [Event(2, 0, "go")]
    assert "2 rows" in notes[0]


def test_a_label_matches_by_type_or_by_value(tmp_path):
    events, _ = events_in(tmp_path, "1\t0\tn/a\t7", "2\t0\ttone\t1", "3\t0\ttone\t2")
    assert aliases(events[0].name) == {"7"}
    assert aliases(events[2].name) == {"tone", "2", "tone/2"}


def test_a_header_alone_is_accepted_with_a_note(tmp_path):
    assert events_in(tmp_path) == ([], ["events.tsv has a header and no rows."])


def test_a_word_for_an_onset_is_named_by_line(tmp_path):
    with pytest.raises(InputError, match="line 3: onset is 'soon'"):
        events_in(tmp_path, "1\t0\tgo\t1", "soon\t0\tgo\t1")


times = st.floats(0, 1e5)


@given(st.lists(st.builds(Event, times, times, st.sampled_from(["go", "müde", "1"]))))
def test_what_is_written_is_read(tmp_path_factory, written):
    rows = (f"{e.onset!r}\t{e.duration!r}\t{e.name}\tn/a" for e in written)
    assert events_in(tmp_path_factory.mktemp("events"), *rows)[0] == sorted(written)
