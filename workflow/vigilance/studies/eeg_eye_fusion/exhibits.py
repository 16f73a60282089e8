"""The study's opening, figures and tables; study.yaml lists them."""

from vigilance.studies.eeg_eye_fusion.opening import headline, opening
from vigilance.studies.eeg_eye_fusion.score_figures import (
    fusion_boxes,
    per_state_control,
    region_map,
    what_cca_adds,
)
from vigilance.studies.eeg_eye_fusion.score_tables import (
    band_scores,
    best_of_many,
    eye_scores,
    fusion_scores,
    region_scores,
    what_holds,
)
from vigilance.studies.eeg_eye_fusion.signal_exhibits import (
    canonical_correlations,
    eye_features,
    pupil_histogram,
    region_correlations,
    synchronisation,
    topography,
)

__all__ = [
    "band_scores",
    "best_of_many",
    "canonical_correlations",
    "eye_features",
    "eye_scores",
    "fusion_boxes",
    "fusion_scores",
    "headline",
    "opening",
    "per_state_control",
    "pupil_histogram",
    "region_correlations",
    "region_map",
    "region_scores",
    "synchronisation",
    "topography",
    "what_cca_adds",
    "what_holds",
]
