"""The least that preprocessing can cost: the MNE calls alone, in a pool of processes.

    python bare_mne.py OPTIONS.json

The options are those of mne-bids-pipeline, from `peer.py`. Nothing is checked, logged or drawn,
and only the epochs are saved.
"""

import json
import sys
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import mne
import numpy as np
from threadpoolctl import threadpool_limits


def preprocess(file: Path, options: dict[str, Any]) -> None:
    mne.set_log_level("error")
    raw = mne.io.read_raw_brainvision(file, preload=True)
    raw.set_montage(options["eeg_template_montage"], on_missing="ignore")
    raw.pick([own["ch_name"] for own in raw.info["chs"] if np.isfinite(own["loc"][0])])
    raw.filter(options["l_freq"], None)
    ica = mne.preprocessing.ICA(options["ica_n_components"], method="picard", random_state=0)
    fitted = raw.copy().filter(options["ica_l_freq"], None)
    ica.fit(fitted, decim=options["ica_decim"])
    ica.apply(raw, exclude=ica.find_bads_eog(fitted, options["eog_channels"])[0])
    raw.filter(None, options["h_freq"]).set_eeg_reference()
    length, overlap = options["rest_epochs_duration"], options["rest_epochs_overlap"]
    mne.make_fixed_length_epochs(raw, length, overlap=overlap).save(f"{file.stem}-epo.fif")


if __name__ == "__main__":
    given = json.loads(Path(sys.argv[1]).read_text())
    files = sorted(Path(given["bids_root"]).glob("sub-*/eeg/*.vhdr"))
    with Pool(given["n_jobs"], threadpool_limits, [1]) as pool:
        pool.map(partial(preprocess, options=given), files, chunksize=1)
