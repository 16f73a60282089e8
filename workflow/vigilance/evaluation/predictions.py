"""The shape of predictions.nc: class codes by protocol and window. See docs/outputs.md."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

NOT_TESTED = -2  # -1 means that the model gave no answer
PROTOCOL_COLUMNS = ["model", "evaluation", "labels"]
SKIPPED_COLUMNS = [*PROTOCOL_COLUMNS, "subject", "reason"]


def by_protocol(predictions: xr.Dataset) -> Iterator[tuple[tuple[str, ...], pd.DataFrame]]:
    """For each model, evaluation and kind of labels, a table of the windows that were tested."""
    for index in range(predictions.sizes["protocol"]):
        own = predictions.isel(protocol=index)
        table = pd.DataFrame(
            {k: v.values for k, v in own.variables.items() if v.dims == ("window",)}
        )
        key = tuple(str(own[column].item()) for column in PROTOCOL_COLUMNS)
        yield key, table[table["predicted"] != NOT_TESTED]


def tested_windows(predictions: xr.Dataset, model: str, evaluation: str) -> pd.DataFrame:
    """The tested windows of one protocol, with real labels."""
    return next(t for key, t in by_protocol(predictions) if key == (model, evaluation, "real"))
