"""One sitting of the alertness experiment: fatigue by stage, and the behaviour that follows it.

Fatigue runs from about 0 to about 1. It rises with the stages, and also goes up and down by
itself, which is the part that a clock cannot predict. The sizes are round numbers. They were not
chosen to reach any of the paper's results.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vigilance.recording import Recording
from vigilance.seeds import rng_for

QUITTING_SHARE = 0.3  # of people stop early, within the last third of the stages
FLUCTUATION = 0.2
# task: trials in a stage, seconds when alert, and the share that full fatigue adds
TESTS = {
    "stroop": (1, 60.0, 0.1),
    "art1": (40, 0.45, 0.2),
    "art2": (40, 0.55, 0.2),
    "vrt": (40, 0.35, 0.25),
    "letters": (1, 30.0, 0.15),
}


@dataclass(frozen=True)
class Sitting:
    recording: Recording
    seed: int
    stages: int  # as planned; this person may finish fewer
    effect_size: float

    def rng(self, name: str) -> np.random.Generator:
        return rng_for(self.seed, "sitting", self.recording.name, name)

    def person(self, trait: str) -> np.random.Generator:
        return rng_for(self.seed, "person", self.recording.subject, trait)

    @property
    def fatigue(self) -> np.ndarray:
        """One value for each stage that the person finished."""
        rng = self.rng("fatigue")
        rise = np.linspace(0, 1, self.stages) * self.person("tiring").lognormal(0, 0.2)
        course = rise + rng.normal(0, FLUCTUATION, self.stages)
        if self.stages >= 3 and rng.random() < QUITTING_SHARE:
            return course[: self.stages - rng.integers(1, self.stages // 3 + 1)]
        return course

    def following(self, name: str, alert: float, change: float, noise: float) -> np.ndarray:
        """A measure by stage: full fatigue multiplies it by 1 + `change` at effect size 1."""
        person, fatigue = self.person(name), self.fatigue
        level, response = alert * person.lognormal(0, 0.1), person.lognormal(0, 0.3)
        exponent = self.effect_size * response * np.log1p(change) * fatigue
        return level * np.exp(exponent + self.rng(name).normal(0, noise, len(fatigue)))


def behaviour_tables(sitting: Sitting) -> dict[str, pd.DataFrame]:
    """By task label. The rating follows fatigue whatever the effect size, as the thing to find."""
    fatigue, rng = sitting.fatigue, sitting.rng("behaviour")
    numbers = np.arange(1, len(fatigue) + 1)
    felt = (
        sitting.person("rating").normal(2.5, 0.7) + 5 * fatigue + rng.normal(0, 0.6, len(fatigue))
    )
    tables = {"rating": pd.DataFrame({"stage": numbers, "rating": felt.round().clip(1, 10)})}
    for task, (trials, seconds, change) in TESTS.items():
        typical = np.repeat(sitting.following(task, seconds, change, 0.04), trials)
        lapses = np.repeat(0.03 + 0.07 * sitting.effect_size * fatigue, trials)
        tables[task] = pd.DataFrame(
            {
                "stage": np.repeat(numbers, trials),
                "response_time": (
                    typical * rng.lognormal(0, 0.15 if trials > 1 else 0.03, len(typical))
                ).round(3),
                "correct": (rng.random(len(typical)) > lapses).astype(int),
            }
        )
    return tables
