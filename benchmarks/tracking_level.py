"""How often "follows performance" is claimed of simulated cohorts, with and without a true link."""

import sys

import numpy as np
from scipy import special

from tests.support.tracking import simulated_verdict
from vigilance.names import HOLDS, NOT_SHOWN, SIGNIFICANT
from vigilance.tracking.null import WIDER_IF_FITTED

DESIGNS: dict[str, dict] = {
    "independent": {},
    "independent, one person": {"people": 1, "trials": 200},
    "independent, slow": {"phi": 0.97},
    "common trend": {"trend": 3},
    "common trend, 6 points each": {"trend": 3, "trials": 6, "people": 10, "phi": 0.3},
    "common step between recordings": {"step": 2, "recordings": 2},
    "fitted, subject": {"scheme": "subject", "features": 8},
    "fitted, session": {"scheme": "session", "features": 8, "recordings": 2},
    "fitted, blocked": {"scheme": "blocked", "features": 8},
    "fitted, blocked, 20 people": {"scheme": "blocked", "features": 8, "people": 20},
    "fitted, blocked, slow": {"scheme": "blocked", "features": 8, "phi": 0.97},
    "fitted, blocked, common trend": {"scheme": "blocked", "features": 8, "trend": 3},
    "true link": {"link": 0.4},
    "true link, subject": {"link": 0.4, "scheme": "subject", "features": 8},
}


def main(cohorts: int = 200) -> None:
    print("design\twith the trend\twithout it\tholds\twith the trend, not allowing for the fit")
    for name, design in DESIGNS.items():
        found = [simulated_verdict(seed, **design) for seed in range(cohorts)]
        verdicts, p = np.array([v["verdict"] for v in found]), [v["score"]["p"] for v in found]
        plain = special.ndtr(special.ndtri(p) * (WIDER_IF_FITTED if "scheme" in design else 1))
        without = np.array([v["score_without_trend"]["p"] for v in found])
        shares = (
            verdicts != NOT_SHOWN,
            without <= SIGNIFICANT,
            verdicts == HOLDS,
            plain <= SIGNIFICANT,
        )
        print(name, *(f"{share.mean():.3f}" for share in shares), sep="\t", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
