"""`quality.doubtful_is_bad`, from the config to the pages."""

from tests.support.quality import add
from tests.support.recordings import lab_config, make_raw, write_bids
from tests.support.workflow import jobs_in, run_workflow
from vigilance.io.tsv import read_tsv


def test_a_doubtful_channel_is_interpolated_on_request(tmp_path):
    write_bids(tmp_path / "raw", add(make_raw(), "Cz", 20, 35), subject="01", task="rest")
    write_bids(tmp_path / "raw", make_raw(seed=1), subject="01", task="work")
    study = {"channels": "all", "preprocess": {"bad_channels": {"interpolate": True}}}
    config = lab_config(tmp_path / "raw", "attention_svm", study, quality={"doubtful_is_bad": True})
    jobs = jobs_in(run_workflow(tmp_path, config, "preprocessed"))
    assert (jobs["qc_page"], jobs["qc_cohort"]) == (1, 1)

    folder = tmp_path / "results/report/lab/qc"
    poor = read_tsv(folder / "channels.tsv").query("status != 'good'")
    assert poor.to_numpy()[:, :3].tolist() == [["sub-01_task-rest", "Cz", "bad"]]
    page = (folder / "sub-01/index.html").read_text("utf-8")
    assert page.count("Interpolated.") == 2 and "bad in sub-01_task-rest (doubtful: high-" in page
    change = read_tsv(folder / "sub-01/sub-01_task-rest_attention_svm_spectra.tsv")
    at_fault = change.set_index("frequency").loc[35]
    assert at_fault["recorded_db"] - at_fault["preprocessed_db"] > 2  # 22 dB in one of 8 channels
