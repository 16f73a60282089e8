"""Choose the ICA components to remove, remove them, and measure what that did."""

import mne
import numpy as np
import xarray as xr

from vigilance.errors import SettingsError
from vigilance.io.gaps import GAP, annotated, cuts
from vigilance.project import Settings
from vigilance.signals.blinks import detect_blinks
from vigilance.signals.spectra import mean_density

# Nearest to the eyes and to the visual cortex first.
FOREHEAD = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4", "AFz")
BACK_OF_HEAD = ("O1", "O2", "Oz", "POz", "Pz")
ALPHA_HZ = (8, 13)


def clean(
    raw: mne.io.BaseRaw, ica: xr.Dataset, settings: Settings, overrides: dict[int, str]
) -> Settings:
    """Change `raw` in place. Returns the record for the QC page."""
    components = judge_components(ica, settings, overrides)
    if ica.attrs["skipped"]:
        return {"skipped": ica.attrs["skipped"]}
    names = ica["channel"].values.tolist()
    watched = [name for name in FOREHEAD + BACK_OF_HEAD if name in names]
    before = {name: raw.get_data([name])[0] * 1e6 for name in watched}
    remove_components(raw, ica, [c["number"] for c in components if c["removed"]])
    after = {name: raw.get_data([name])[0] * 1e6 for name in watched}

    placed = np.isfinite(ica["position"].values).all(axis=1)
    for component in components:
        component["map"] = ica["mixing"].values[placed, component["number"]].tolist()
    return {
        "skipped": "",
        "recordings": ica.attrs.get("recordings", "").split(),
        "rank": int(ica.attrs["rank"]),
        "converged": bool(ica.attrs["converged"]),
        "components": components,
        "positions": dict(
            zip(
                np.array(names)[placed].tolist(),
                ica["position"].values[placed].tolist(),
                strict=True,
            )
        ),
        "blinks": _blink_effect(before, after, raw.info["sfreq"]),
        "alpha": _alpha_effect(before, after, raw.info["sfreq"], ~annotated(raw, GAP), cuts(raw)),
    } | ({"iclabel": True} if has_iclabel(ica) else {})


def judge_components(
    ica: xr.Dataset, settings: Settings, overrides: dict[int, str]
) -> list[Settings]:
    count = ica.sizes["component"]
    if beyond := [number for number in overrides if number >= count]:
        raise SettingsError(
            f"{settings['overrides']}: {ica.attrs['recording']} has {count} components, counted "
            f"from 0, so there is no component {beyond[0]}. Take the numbers from its QC page."
        )
    components = []
    for number in range(count):
        scores = {kind: float(ica[f"{kind}_score"][number]) for kind in ("eye", "muscle")}
        found = [
            kind for kind in scores if scores[kind] >= (settings[f"{kind}_threshold"] or np.inf)
        ]
        named, removed = {"label": found[0] if found else "other"}, bool(found)
        if has_iclabel(ica):
            likeliest, is_artefact = _by_iclabel(ica["iclabel"][number], settings["iclabel"])
            # Where only a score removes the component, the label stays that score's.
            if is_artefact or not found or likeliest["label"] == found[0]:
                named = likeliest
            removed |= is_artefact
        components.append(
            {
                "number": number,
                **named,
                "removed": overrides[number] == "remove" if number in overrides else removed,
                "decided_by": "user" if number in overrides else "rule",
                "variance_share": float(ica["variance_share"][number]),
                **{f"{kind}_score": None if np.isnan(s) else s for kind, s in scores.items()},
            }
        )
    return components


def _by_iclabel(chances: xr.DataArray, settings: Settings) -> tuple[Settings, bool]:
    """A component's likeliest class, and whether that removes it."""
    label, probability = str(chances.idxmax("kind").item()), float(chances.max())
    is_artefact = label in settings["remove"] and probability >= settings["threshold"]
    return {"label": label, "probability": probability}, is_artefact


def has_iclabel(ica: xr.Dataset) -> bool:
    return "iclabel" in ica and bool(ica["iclabel"].notnull().all())


def remove_components(raw: mne.io.BaseRaw, ica: xr.Dataset, numbers: list[int]) -> None:
    """Subtract these components alone, so that whatever ICA did not model stays."""
    mixing, unmixing = ica["mixing"].values[:, numbers], ica["unmixing"].values[numbers]
    names = ica["channel"].values.tolist()
    artefacts = unmixing @ raw.get_data(names)
    for name, weights in zip(names, mixing, strict=True):  # one by one, to save memory
        raw[[name], :] = raw.get_data([name]) - weights @ artefacts


def _blink_effect(before: dict, after: dict, sfreq: float) -> Settings | None:
    """The size of the average blink, at the times that blinks had before cleaning."""
    channel = next((name for name in FOREHEAD if name in before), None)
    if channel is None:
        return None
    peaks = np.round(detect_blinks(before[channel], sfreq)["peak"].to_numpy() * sfreq).astype(int)
    around = np.arange(-round(0.3 * sfreq), round(0.3 * sfreq))
    samples = np.clip(peaks[:, None] + around, 0, len(before[channel]) - 1)
    sizes = [
        float(np.ptp(s[channel][samples].mean(0))) if len(peaks) else None for s in (before, after)
    ]
    return {"channel": channel, "count": len(peaks), "before_uv": sizes[0], "after_uv": sizes[1]}


def _alpha_effect(
    before: dict, after: dict, sfreq: float, valid: np.ndarray, at: np.ndarray
) -> Settings | None:
    channels = [name for name in BACK_OF_HEAD if name in before][:3]
    if not channels:
        return None
    powers = []
    for signals in (before, after):
        data = np.array([signals[name] for name in channels])
        frequencies, density = mean_density(data, sfreq, valid, cuts=at)
        powers.append(density[:, (frequencies >= ALPHA_HZ[0]) & (frequencies <= ALPHA_HZ[1])].sum())
    return {"channels": channels, "kept": float(powers[1] / powers[0])} if powers[0] > 0 else None
