"""The five papers' claims, against values that were worked out apart from this code."""

import re
from html import escape, unescape

import pytest

from vigilance.audit import catalog, figures
from vigilance.audit.claim import AGREES, DIFFERS, UNCHECKED, VERDICTS
from vigilance.audit.page import write_audit_page
from vigilance.audit.paper import Paper
from vigilance.audit.table import claims_table
from vigilance.io.tsv import read_tsv, write_tsv
from vigilance.studies.eeg_eye_fusion import claims as fusion
from vigilance.studies.fuzzy_erp.redrawn import workload


@pytest.fixture(scope="module")
def table():
    return claims_table()


def test_every_paper_has_claims_of_each_verdict(table):
    assert list(table) == ["study", "claim", "printed", "recomputed", "verdict", "note"]
    assert not table.duplicated(["study", "claim"]).any()
    assert table.groupby("study")["verdict"].agg(set).tolist() == [set(VERDICTS)] * 5
    compared = table[table["verdict"] != UNCHECKED]
    assert compared["recomputed"].notna().all()
    assert compared.groupby("study").size().min() >= 12
    assert table.loc[table["verdict"] != AGREES, "note"].all()
    assert table["claim"].str.match(r"(Tables?|Section|Eq\.|Abstract).*: ").all()


@pytest.mark.parametrize(
    ("words", "value", "verdict"),
    [
        ("F(3, 36) of the ANOVA between the items of vigor", "19.23", UNCHECKED),
        ("F(3, 36) of the ANOVA between the items of affect", "28.19", UNCHECKED),
        ("F(5, 54)", "6.841", UNCHECKED),
        ("mental demand - physical demand", "0.00107", DIFFERS),
        ("mental demand - frustration", "0.0019", AGREES),
        ("physical demand - performance", "0.0016", AGREES),
        ("performance - frustration", "0.0028", AGREES),
        ("p of the change in mood", "0.0088", AGREES),
        ("mean vigor", "72.25", DIFFERS),
        ("mean affect", "75.6", DIFFERS),
        ("mean workload", "10.45", DIFFERS),
        ("Table 2, P7: mean", "9.925", DIFFERS),
        ("Table 4, P1: SD", "1.675186557", AGREES),
        ("band of its level 'moderate' (%)|P9", "80.82", DIFFERS),
        ("by the levels printed", "95", AGREES),
        ("own bands", "90", DIFFERS),
        ("always answering", "85", UNCHECKED),
        ("Table 6: r of vigilance", "0.40", UNCHECKED),
        ("p of that correlation", "0.079", UNCHECKED),
        ("within a person, r", "0.78", UNCHECKED),
        ("p of the correlation within", "0.004", UNCHECKED),
        ("kappa", "0.69", UNCHECKED),
        ("balanced agreement", "94", UNCHECKED),
        ("taken for open, natural (%)", "11.62", AGREES),
        ("Abstract: accuracy, taken as", "91.72", AGREES),
        ("Instructed: mean", "87.70", AGREES),
        ("Natural: mean", "90.91", AGREES),
        ("between the conditions", "0.098", AGREES),
        ("unpaired", "0.069", UNCHECKED),
        ("scored windows", "33", DIFFERS),
        ("Table 2: sum of the row for eyes closed", "81.18", DIFFERS),
        ("quotient of the mean squares", "31.16", DIFFERS),
        ("sum of its column", "0.686", DIFFERS),
        ("critical F", "1.771", DIFFERS),
        ("z = 1.9856", "0.0471", DIFFERS),
        ("z = 2.7438", "0.0061", AGREES),
        ("VRT on PSV", "0.74", DIFFERS),
        ("Table 1, S1", "89.2", DIFFERS),
        ("Table 2, S5", "72.8", DIFFERS),
        ("samples in one window", "1920", DIFFERS),
        ("frequency bins", "252", AGREES),
        ("Left temporal, Delta", "93.25", DIFFERS),
        ("Table 1, Beta", "91.95", AGREES),
        ("fused vector", "12", DIFFERS),
    ],
)
def test_known_answers(table, words, value, verdict):
    (row,) = [r for r in table.itertuples() if all(part in r.claim for part in words.split("|"))]
    assert f"{row.recomputed:.{len(value.partition('.')[2])}f}" == value
    assert row.verdict == verdict


def test_a_changed_number_changes_its_verdict():
    paper = Paper("eeg_eye_fusion")
    paper.tables["eye_scores"][3][1] = "78.1±13.0%"
    paper["fusion_p"]["Beta"] = "< 0.01"
    verdicts = {claim.claim.partition(":")[0]: claim.verdict for claim in fusion.claims(paper)}
    for place in ("Table 2, Pupil size", "Section V-B", "Section VI, Beta"):
        assert verdicts[place] == DIFFERS


def test_the_page_shows_every_claim_and_links_to_promised_files(table, tmp_path):
    write_tsv(table, tmp_path / "claims.tsv")
    page = tmp_path / "report" / "index.html"
    write_audit_page(tmp_path / "claims.tsv", page)
    html = page.read_text("utf-8")
    assert (page.parent / "claims.tsv").read_bytes() == (tmp_path / "claims.tsv").read_bytes()
    assert [claim for claim in table["claim"] if f"<td>{claim}" not in unescape(html)] == []
    assert f"{(table['verdict'] == DIFFERS).sum()} differ." in html
    assert all(f">{escape(text)}<" in html for text in ("< 0.001", "0.1070"))
    unfolded = re.sub(r"<details>.*?</details>", "", unescape(html), flags=re.DOTALL)
    assert unfolded.index("within a person, r") < unfolded.index("by the section's own bands")
    linked = set(re.findall(r'href="(\w+\.(?:svg|png|tsv))"', html))
    assert linked == {"claims.tsv", *catalog.figure_files()}


def test_a_figure_and_its_data_say_where_they_come_from(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "audited_studies", lambda: ["attention_svm"])
    figures.redraw_figures(tmp_path)
    assert figures.LABEL in (tmp_path / "attention_svm_experiments.svg").read_text("utf-8")
    data = read_tsv(tmp_path / "attention_svm_experiments.tsv")
    assert set(data["data"]) == {"printed"}
    assert data.iloc[0][["subject", "Exp2", "Average"]].tolist() == ["S1", 87, 89.7]


def test_the_redrawn_intervals_single_out_the_pairs_that_the_paper_names():
    paper = Paper("fuzzy_erp")
    _, pairs = workload(paper)
    apart = pairs[pairs["estimate_low"] * pairs["estimate_high"] > 0]
    assert set(apart["contrast"]) == set(paper["tukey_p"]["workload"])
