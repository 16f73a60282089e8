"""Channel names as devices spell them, matched to the 10-10 system. Light: planning uses this."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from vigilance.errors import InputError, suggest
from vigilance.io.sensor_names import sensor_type

_PREFIX = r"^EEG[\s._-]+"
_DECORATION = re.compile(rf"{_PREFIX}|[\s_-]+(REF|LE|AVG?)$|[.\s]+$", re.IGNORECASE)
_SITE = re.compile(r"(N|FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I|A|M)([1-9]\d?|Z)")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PAIR = re.compile(r"(\w+)\s*[-–:/_]\s*(.+)")
_EARS = re.compile(r"[AM][12]|[AM]1[AM]?2|[AM]2[AM]1|[LR]M|C?LE|LINKED\w*")
_COMMON = re.compile(r"(AVG?|[CV])?REF\d?|C?AR|AVERAGE|CMS|COM|GND|G2")

# BioSemi numbers its electrodes by ribbon cable, A1 to H32. Some of these look like sites.
_RIBBON = re.compile(r"([A-H])0?([1-9]|[12]\d|3[0-2])")
_LOOKALIKE = re.compile(r"A[12]|C[1-6]|F([1-9]|10)")
AT_SITE = "="  # A19=Pz is the ribbon's electrode A19, which the cap has at Pz
ASK_FOR_MONTAGE = (
    "Its channels have BioSemi's ribbon labels (A1, B1, ...), among which C3 or F3 is no place "
    "on the head. Set preprocess.montage to the cap, such as biosemi64 or biosemi128."
)


def is_site(name: str) -> bool:
    """Whether a name is one place on the head, as opposed to a pair or a device's own label."""
    return bool(_SITE.fullmatch(_bare(name)))


def _bare(name: str) -> str:
    return _DECORATION.sub("", name.strip()).upper().rpartition(AT_SITE)[2]


def standard_name(name: str) -> str:
    """`FP1`, `Fp1.` and `EEG Fp1-REF` are Fp1, and `T3` is T7. Other names stay as they are."""
    if not is_site(name):
        return name
    site = _bare(name)
    return _OLD_NAMES.get(site, site).replace("FP", "Fp").replace("Z", "z")


def standard_names(names: Sequence[str], eeg: Sequence[str] | None = None) -> list[str]:
    """The same for a whole recording, less a reference that all of its `eeg` channels share."""
    sites = _without_shared_reference(names if eeg is None else eeg)
    new = [name if AT_SITE in name else standard_name(sites.get(name, name)) for name in names]
    uses = Counter(new)  # no two may become one
    return [name if uses[name] == 1 else old for old, name in zip(names, new, strict=True)]


def _pair(name: str) -> tuple[str, str] | None:
    """The site and the reference of `EEG F3-Pz`."""
    match = _PAIR.fullmatch(_bare(name))
    if not match or not is_site(match[1]) or sensor_type(name):
        return None
    reference = re.sub(r"\W+", "", match[2])
    known = is_site(reference) or _EARS.fullmatch(reference) or _COMMON.fullmatch(reference)
    return (standard_name(match[1]), standard_name(reference)) if known else None


def _without_shared_reference(names: Sequence[str]) -> dict[str, str]:
    pairs = {name: pair for name in names if (pair := _pair(name))}
    references = {reference for _, reference in pairs.values()}
    if len(references) != 1:
        return {}
    (reference,) = references
    # Beside plain sites, or alone between two places on the scalp, a pair is a bipolar channel.
    plain = {standard_name(name) for name in names if is_site(name)} - {reference}
    lone = len(pairs) == 1 and is_site(reference) and not _EARS.fullmatch(reference)
    return {} if plain or lone else {name: site for name, (site, _) in pairs.items()}


def type_from_name(name: str) -> str | None:
    """The MNE type of a channel whose name says that it is not EEG."""
    if is_site(name):
        return None
    # As in `EEG LOC-REF` and `EEG CM-Pz`, where a recorder has dressed every input as EEG.
    inner = re.sub(_PREFIX, "", name.strip(), flags=re.IGNORECASE)
    return sensor_type(name) or sensor_type(inner) or sensor_type(inner.rpartition("-")[0])


def ribbon_label(name: str) -> str | None:
    """`C3` for C3, C03 and C3=F4. Only `has_ribbon_labels` tells whether it is one."""
    match = _RIBBON.fullmatch(_bare(name.partition(AT_SITE)[0]))
    return match[1] + match[2] if match else None


def has_ribbon_labels(names: Sequence[str]) -> bool:
    """Whether labels that only a ribbon has, such as A19 or B32, outnumber sites such as Cz."""
    labels = [label for name in names if (label := ribbon_label(name))]
    # EGI's nets count from E1, and grids on the cortex from G1.
    sure = [label for label in labels if label[0] in "ABCD" and not _LOOKALIKE.fullmatch(label)]
    sites = [n for n in names if is_site(n) and not ribbon_label(n) and _bare(n)[0] != "M"]
    return len(sure) > len(sites)


def unmistakable(label: str) -> str:
    """A ribbon's label, spelled so that it is no site: C3 is C03."""
    return f"{label[0]}0{label[1:]}" if _LOOKALIKE.fullmatch(label) else label


def match_channels(wanted: Sequence[str], present: Sequence[str]) -> list[str | None]:
    """For each `wanted` name, the `present` channel that it means."""
    known = _spellings(tuple(present))
    # Settings and models may name a channel with the reference that has been taken off since.
    pairs = {name: pair for name in wanted if (pair := _pair(name))}
    references = {reference.casefold() for _, reference in pairs.values()}
    if len(references) > 1 or references & set(known):
        pairs = {}

    def match(name: str) -> str | None:
        spellings = [name, standard_name(name)]
        spellings += [unmistakable(name.partition(AT_SITE)[0])] if AT_SITE in name else []
        spellings += pairs.get(name, ())[:1]
        return next((known[key] for key in map(str.casefold, spellings) if key in known), None)

    return list(map(match, wanted))


@lru_cache  # planning asks the same of every recording
def _spellings(present: tuple[str, ...]) -> dict[str, str]:
    """What each channel answers to. Its own spelling wins, since a cap can hold both T3 and T7."""
    ribbon = has_ribbon_labels(present)
    labels = {n: label for n in present if (ribbon or AT_SITE in n) and (label := ribbon_label(n))}
    named = [name for name in present if name not in labels or AT_SITE in name]
    known = {site: name for name, site in _without_shared_reference(named).items()}
    known |= {standard_name(name): name for name in named}
    known |= {unmistakable(label): name for name, label in labels.items()}
    folded = {spelling.casefold(): name for spelling, name in known.items()}
    return folded | {name.casefold(): name for name in named}


def find_channels(wanted: Sequence[str] | str, present: Sequence[str], where: object) -> list[str]:
    """The `present` channels that the `wanted` names mean, or all of them for 'all'."""
    if wanted == "all":
        return list(present)
    found = match_channels(wanted, present)
    for name, match in zip(wanted, found, strict=True):
        if match is None:
            raise InputError(f"{where}: has no EEG channel '{name}'. {_advice(name, present)}")
    return list(dict.fromkeys(filter(None, found)))


def _advice(name: str, present: Sequence[str]) -> str:
    site, label = standard_name(name), ribbon_label(name)
    on_scalp = is_site(name) and (label is None or label != unmistakable(label))
    if not (on_scalp and has_ribbon_labels(present)):
        return f"{suggest(name, present)} Name the channels to use in the study's settings."
    placed = any(AT_SITE in other for other in present)
    advice = f"None of its electrodes lies at {site}. Name another." if placed else ASK_FOR_MONTAGE
    return advice + (
        f" The ribbon's own {label} is written {unmistakable(label)}." if label else ""
    )
