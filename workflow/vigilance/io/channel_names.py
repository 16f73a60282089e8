"""Channel names as devices spell them, matched to the 10-10 system. Light: planning uses this."""

import re
from collections.abc import Sequence

from vigilance.errors import InputError, suggest

_DECORATION = re.compile(r"^EEG[\s._-]+|[\s_-]+(REF|LE|AVG?)$|[.\s]+$", re.IGNORECASE)
_SITE = re.compile(r"(N|FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I|A|M)(\d{1,2}|Z)")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_NOT_EEG = {
    "eog": re.compile(r"[HV]?EOG", re.IGNORECASE),
    "ecg": re.compile(r"E[CK]G", re.IGNORECASE),
    "emg": re.compile(r"EMG", re.IGNORECASE),
}


def is_site(name: str) -> bool:
    """Whether a name is one place on the head, as opposed to a pair or a device's own label."""
    return bool(_SITE.fullmatch(_bare(name)))


def _bare(name: str) -> str:
    return _DECORATION.sub("", name.strip()).upper()


def standard_name(name: str) -> str:
    """`FP1`, `Fp1.` and `EEG Fp1-REF` are Fp1, and `T3` is T7. Other names stay as they are."""
    if not is_site(name):
        return name
    site = _bare(name)
    return _OLD_NAMES.get(site, site).replace("FP", "Fp").replace("Z", "z")


def type_from_name(name: str) -> str | None:
    """The MNE type of a channel whose name says that it is not EEG."""
    return next((kind for kind, pattern in _NOT_EEG.items() if pattern.match(name)), None)


def find_channels(wanted: Sequence[str] | str, present: Sequence[str], where: object) -> list[str]:
    """The `present` channels that the `wanted` names mean, or all of them for 'all'."""
    if wanted == "all":
        return list(present)
    # A channel's own spelling wins, since a cap can hold both T3 and T7.
    known = {standard_name(name).casefold(): name for name in present}
    known |= {name.casefold(): name for name in present}
    found = [
        known.get(name.casefold(), known.get(standard_name(name).casefold())) for name in wanted
    ]
    for name, match in zip(wanted, found, strict=True):
        if match is None:
            raise InputError(
                f"{where}: has no EEG channel '{name}'. {suggest(name, present)} "
                "Name the channels to use in the study's settings."
            )
    return list(dict.fromkeys(filter(None, found)))
