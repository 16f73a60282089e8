"""How scores.tsv names models and sets of features. Light: planning imports this."""

SVM, CCA, CONCATENATION, DECISION = "svm", "cca", "concatenation", "decision"
NESTED = "nested"  # the region and band are chosen within the training data
BANDS = ("delta", "theta", "alpha", "beta")
EYE = "eye"  # all six eye features
SCALP = "scalp"  # stands for every channel, beside the regions
BEST = "best_region_band"

Model = tuple[str, str]  # and its features


def features_name(band: str, region: str = SCALP, with_eye: bool = False) -> str:
    """Such as `beta`, `beta+eye` or `right_central_beta+eye`."""
    eeg = band if region == SCALP else f"{region}_{band}"
    return f"{eeg}+{EYE}" if with_eye else eeg


def headline_model(published: dict, fused: bool) -> tuple[Model, dict]:
    """The model that the paper leads with, and its printed score."""
    printed = published["headline" if fused else "eeg_headline"]
    return (CCA if fused else SVM, features_name(printed["band"], with_eye=fused)), printed


def contrast_name(first: Model, second: Model, scheme: str) -> str:
    return " - ".join(f"{model} on {name}/{scheme}/real" for model, name in (first, second))
