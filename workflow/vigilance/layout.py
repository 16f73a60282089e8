"""Every result path, as a Snakemake pattern. Light: the Snakefile imports this."""

from pathlib import Path

# What the workflow writes for each recording that it converts or simulates; the main file first.
BIDS_FILES = (
    "eeg.vhdr",
    "eeg.vmrk",
    "eeg.eeg",
    "eeg.json",
    "channels.tsv",
    "events.tsv",
    "events.json",
)
BIDS_ROOT_FILES = ("dataset_description.json", "participants.tsv", "README")
DERIVATIVE_FILES = ("dataset_description.json", "README", ".bidsignore")
PROVENANCE_FILES = {
    "page": "provenance.html",
    "methods": "methods.txt",
    "config": "config.yaml",
    "rules": "rules.tsv",
    "software": "software.tsv",
    "inputs": "inputs.tsv",
}
QC_FILES = {
    "page": "index.html",
    "channels": "channels.tsv",
    "recordings": "recordings.tsv",
    "states": "states.tsv",
}
# Folders beside the data sets' own, which a data set therefore cannot be named after.
RESERVED_NAMES = ("downloads", "logs", "published", "report")


class Layout:
    def __init__(self, results_dir: str) -> None:
        root = self.root = Path(results_dir).as_posix()
        dataset = f"{root}/{{dataset}}"

        self.download = f"{root}/downloads/{{source}}/{{file}}"
        self.bids_root = f"{dataset}/bids"
        self.bids_files = [f"{self.bids_root}/{{recording}}_{name}" for name in BIDS_FILES]
        self.bids_root_files = [f"{self.bids_root}/{name}" for name in BIDS_ROOT_FILES]
        self.trials = f"{dataset}/trials.tsv"
        self.truth = f"{dataset}/truth/{{recording}}_truth.json"

        # `key` names a stage's settings, so studies with equal settings share these files.
        self.derivatives = f"{dataset}/derivatives/{{stage}}-{{key}}"
        preprocess, ica, epochs = (
            self.derivatives.replace("{stage}", stage) + "/{recording}"
            for stage in ("preprocess", "ica", "epochs")
        )
        self.preprocessed = f"{preprocess}_desc-preproc_eeg.fif"
        self.preprocessed_sidecar = f"{preprocess}_desc-preproc_eeg.json"
        self.preprocessed_spectra = f"{preprocess}_spectra.nc"
        # For these two, `recording` can name a session: sub-01/ses-1/eeg/sub-01_ses-1.
        self.bad_channels = f"{preprocess}_badchannels.json"
        self.ica = f"{ica}_ica.nc"
        self.autoreject = f"{epochs}_autoreject.json"
        self.epochs = f"{epochs}_epochs.nc"
        self.epochs_qc = f"{epochs}_qc.json"
        self.epochs_spectra = f"{epochs}_spectra.nc"

        self.features = self.features_of("{study}")
        self.test = self.result("tests/{test}.tsv")

        self.report = f"{root}/report"
        self.index = f"{self.report}/index.html"
        self.coverage = f"{self.report}/coverage.tsv"
        self.left_out = f"{self.report}/left_out.tsv"
        self.overview_figure = [f"{self.report}/overview.{kind}" for kind in ("svg", "png", "tsv")]
        self.verdicts = f"{self.report}/verdicts.tsv"
        self.paired_tests = f"{self.report}/paired_tests.tsv"
        self.provenance = {name: f"{self.report}/{file}" for name, file in PROVENANCE_FILES.items()}
        self.qc_folder = f"{self.report}/{{dataset}}/qc/sub-{{subject}}"
        self.qc_cohort = {n: f"{self.report}/{{dataset}}/qc/{file}" for n, file in QC_FILES.items()}
        self.timelines = f"{self.report}/{{dataset}}/timeline/sub-{{subject}}.json"
        self.logs = f"{root}/logs"

    def result(self, name: str, study: str = "{study}") -> str:
        """A study's own file, such as scores.tsv."""
        return f"{self.root}/{{dataset}}/{study}/{name}"

    def features_of(self, study: str) -> str:
        return self.result("features/{recording}_features.nc", study)

    def report_file(self, name: str, study: str = "{study}") -> str:
        """A file in the folder of a study's page."""
        return f"{self.report}/{{dataset}}/{study}/{name}"

    def log(self, rule: str, *wildcards: str) -> str:
        return "/".join([self.logs, rule, *(f"{{{name}}}" for name in wildcards)]) + ".log"
