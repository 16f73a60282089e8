"""Score the calibrated model under every scheme, then fit it on everyone and save it."""

from typing import TYPE_CHECKING

import pandas as pd

from vigilance.errors import NotPossible
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.job import logged
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.calibrated.model import final_model, run
from vigilance.studies.calibrated.saved import save_model, save_no_model

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, about = snakemake.params.settings, snakemake.params.about
    cohort = Cohort.load(snakemake.input)
    adapted = adapt(cohort, settings["states"][0], settings)
    outcome = run(adapted, cohort, settings)
    outcome.save(snakemake.output, settings)
    try:
        model = final_model(adapted, cohort.channels, outcome, settings, about)
    except NotPossible as reason:
        save_no_model(str(reason), snakemake.output.model)
        fitted = pd.DataFrame({"not_possible": [str(reason)]})
    else:
        save_model(model, snakemake.output.model)
        fitted = model.table(adapted)
    write_tsv(with_origin(fitted, about["simulated"]), snakemake.output.fitted)
