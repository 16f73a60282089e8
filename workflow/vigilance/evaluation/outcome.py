"""What every study's model job writes."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from vigilance.io import store
from vigilance.io.tsv import write_tsv
from vigilance.project import Settings


@dataclass(frozen=True)
class Outcome:
    predictions: xr.Dataset
    not_possible: pd.DataFrame  # who could not be scored under which protocol, and why
    left_out: dict[str, str]  # a recording or state that gave no data -> why

    def save(self, paths: Any, settings: Settings) -> None:
        """`paths` has a path under the name of each field."""
        store.save(self.predictions, paths["predictions"], settings)
        write_tsv(self.not_possible, paths["not_possible"])
        write_tsv(
            pd.DataFrame(self.left_out.items(), columns=["what", "reason"]), paths["left_out"]
        )
