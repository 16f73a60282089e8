"""BioSemi's electrodes, which are labelled by ribbon cable (A1 to H32) and placed by the cap."""

import mne
import numpy as np

from vigilance.errors import SettingsError, listing
from vigilance.io.channel_names import ASK_FOR_MONTAGE, AT_SITE, ribbon_label, unmistakable

AT_A_SITE_DEGREES = 10  # 1.6 cm on an adult's head, and half the way to the next 10-10 site
_TEN_TEN_CAP = "biosemi64"
_PER_RIBBON = 32


def place_ribbons(raw: mne.io.BaseRaw, eeg: list[str], montage: str) -> list[str]:
    """Give the electrodes the cap's positions, and names such as `A19=Pz`. Returns notes."""
    labels = {name: label for name in eeg if (label := ribbon_label(name))}
    if montage == "auto":
        raw.rename_channels({name: unmistakable(label) for name, label in labels.items()})
        return [ASK_FOR_MONTAGE]
    if not montage.startswith("biosemi"):
        raise SettingsError(f"preprocess.montage: '{montage}' does not fit. {ASK_FOR_MONTAGE}")
    cap = mne.channels.make_standard_montage(montage)
    if "Cz" in cap.ch_names:  # the small caps list their sites in the ribbons' order
        sites = {
            f"{'AB'[i // _PER_RIBBON]}{i % _PER_RIBBON + 1}": site
            for i, site in enumerate(cap.ch_names)
        }
        if foreign := [name for name, label in labels.items() if label not in sites]:
            raise SettingsError(
                f"preprocess.montage: {montage} has no {listing(foreign, 5)}. Name a larger cap."
            )
        cap.rename_channels({site: label for label, site in sites.items()})
    else:
        sites = _sites_of(cap)
    # A lab may have named some electrodes itself.
    sites = {label: site for label, site in sites.items() if site not in set(eeg) - set(labels)}
    names = {
        label: f"{label}{AT_SITE}{sites[label]}" if label in sites else unmistakable(label)
        for label in {*labels.values(), *cap.ch_names}
    }
    raw.rename_channels({name: names[label] for name, label in labels.items()})
    cap.rename_channels({label: names[label] for label in cap.ch_names})
    raw.set_montage(cap, on_missing="ignore")
    return [f"Electrodes at a 10-10 site of the cap {montage} carry both names, as in A1=Cz."]


def _sites_of(cap: mne.channels.DigMontage) -> dict[str, str]:
    """Label -> site, for each electrode and site that are nearest to each other, and near."""
    standard = mne.channels.make_standard_montage(_TEN_TEN_CAP)
    cosines = _directions(standard) @ _directions(cap).T
    return {
        cap.ch_names[electrode]: standard.ch_names[site]
        for site, electrode in enumerate(cosines.argmax(axis=1))
        if cosines[:, electrode].argmax() == site
        and cosines[site, electrode] > np.cos(np.radians(AT_A_SITE_DEGREES))
    }


def _directions(cap: mne.channels.DigMontage) -> np.ndarray:
    places = np.array(list(cap.get_positions()["ch_pos"].values()))
    return places / np.linalg.norm(places, axis=1, keepdims=True)
