"""What the fuzzy ERP study finds in simulated first phases, beside what was planted there.

Run as `python -m benchmarks.erp_recovery`. Ten people, 20 minutes each, as in the paper.
"""

import mne

from tests.support.fuzzy_erp import recovery
from vigilance.studies.fuzzy_erp.tests import erp_trends


def main() -> None:
    mne.set_log_level("error")
    for effect_size, ica in ((1, False), (0, False), (1, True)):
        table, trends = recovery(people=10, minutes=20, effect_size=effect_size, ica=ica)
        means = table.groupby("measure", sort=False).mean()
        means["p_adjusted"] = [result.p_adjusted for result in erp_trends(trends)]
        errors = (table["found"] - table["planted"]).abs()
        means["largest_error"] = errors.groupby(table["measure"]).max()
        print(f"\nEffect size {effect_size}, ICA {ica}\n{means.round(3).to_string()}", flush=True)


if __name__ == "__main__":
    main()
