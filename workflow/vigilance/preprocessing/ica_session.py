"""One ICA for each group of a session's recordings that are cleaned together."""

from collections.abc import Iterable, Mapping

import mne
import xarray as xr

from vigilance.io.atomic import StrPath
from vigilance.preprocessing.ica import has_iclabel
from vigilance.preprocessing.ica_file import fit_for, joined
from vigilance.preprocessing.ica_fit import fit_together
from vigilance.preprocessing.iclabel import labelled
from vigilance.project import Settings
from vigilance.seeds import rng_for


def fit_session(
    preprocessed: Mapping[str, tuple[StrPath, Settings]],
    max_components: int,
    seed: int,
    iclabel: bool = False,
) -> xr.Dataset:
    """`preprocessed` has each recording's FIF file and sidecar, by name."""
    groups: dict[tuple[str, ...], dict[str, mne.io.BaseRaw]] = {}
    for name, (file, sidecar) in sorted(preprocessed.items()):
        together = tuple(sidecar["CleanedTogether"] or [name])
        groups.setdefault(together, {})[name] = mne.io.read_raw_fif(file)
    fits = {}
    for key in list(groups):
        raws = groups.pop(key)  # so that a signal, once loaded, does not outlive its fit
        rng = rng_for(seed, "ica", *raws)
        if iclabel:  # on copies, since a fit filters a lone recording in place
            fit = fit_together(
                [raw.copy() for raw in raws.values()], max_components, rng, infomax=True
            )
            fits[tuple(raws)] = labelled(fit, list(raws.values()))
        else:
            fits[tuple(raws)] = fit_together(list(raws.values()), max_components, rng)
    return joined(fits)


def without_iclabel(fits: xr.Dataset, names: Iterable[str]) -> list[str]:
    """Why ICLabel, though asked for, did not label the fits of some of these recordings."""
    reasons = (
        fit.attrs.get("iclabel_note") or f"ICA and ICLabel were skipped: {fit.attrs['skipped']}."
        for fit in (fit_for(fits, name) for name in names)
        if not has_iclabel(fit)
    )
    return list(dict.fromkeys(reasons))
