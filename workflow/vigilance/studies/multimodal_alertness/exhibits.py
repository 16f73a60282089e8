"""The study's figures and tables; study.yaml lists them."""

from vigilance.studies.multimodal_alertness.figures import (
    metric_scatter,
    ogive,
    regression_lines,
    stage_boxes,
)
from vigilance.studies.multimodal_alertness.opening import (
    beyond_the_trend,
    headline,
    left_out_person,
    opening,
)
from vigilance.studies.multimodal_alertness.quality import (
    media_quality,
    right_responses,
    stage_table,
    tracking_strips,
)
from vigilance.studies.multimodal_alertness.tables import (
    correlation_matrix,
    determination,
    metric_rise,
    published_anova,
    stage_anova,
    task_decline,
)

__all__ = [
    "beyond_the_trend",
    "correlation_matrix",
    "determination",
    "headline",
    "left_out_person",
    "media_quality",
    "metric_rise",
    "metric_scatter",
    "ogive",
    "opening",
    "published_anova",
    "regression_lines",
    "right_responses",
    "stage_anova",
    "stage_boxes",
    "stage_table",
    "task_decline",
    "tracking_strips",
]
