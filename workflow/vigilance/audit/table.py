"""All papers' claims in one table."""

from dataclasses import asdict
from importlib import import_module

import pandas as pd

from vigilance.audit.catalog import audited_studies, claims_module
from vigilance.audit.paper import Paper


def claims_table() -> pd.DataFrame:
    return pd.DataFrame(
        {"study": study} | asdict(claim)
        for study in audited_studies()
        for claim in import_module(claims_module(study)).claims(Paper(study))
    )
