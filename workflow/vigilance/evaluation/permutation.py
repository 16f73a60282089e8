"""The permutation test of a held-out score. See docs/evaluation.md.

Every relabelling goes through all of the method again: calibration, splits, fits and scores. Two
things are measured each time: the balanced accuracy, and what of it lies beyond time.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice
from math import ceil, factorial, log, prod

import numpy as np
import pandas as pd

from vigilance.evaluation import relabelling, splits
from vigilance.evaluation.design import Separation, beyond_time, in_recordings, returns, separation
from vigilance.evaluation.engine import Answers, Protocol
from vigilance.evaluation.method import Method, Runner
from vigilance.evaluation.scores import balanced_accuracy
from vigilance.evaluation.timeline import rows_by
from vigilance.names import SIGNIFICANT
from vigilance.seeds import rng_for

LEAST_ARRANGEMENTS = round(1 / SIGNIFICANT)
_TIE = 1e-9
_ENOUGH_EXCEEDANCES = 5
_PATIENCE = 150  # draws in a row that bring nothing new, after which there is nothing new
# Within-person nulls are combined across people, so a few for each person give this many in all.
_COMBINATIONS, _LEAST_FOR_A_PERSON, _SUMS = 2000, 7, 19999

_MEASURES = pd.Index(["score", "beyond"])

Labels = dict[str, np.ndarray]  # by person


@dataclass(frozen=True)
class Test:
    p: float
    p_beyond_time: float  # NaN where nobody's design allows the question
    null_mean: float
    arrangements: int  # that were compared, the real one included
    people: int
    people_needed: int | None  # given only if these are too few for any result to reach SIGNIFICANT
    design: Separation


def permutation_test(
    method: Method,
    windows: pd.DataFrame,
    protocol: Protocol,
    reported: Mapping[str, float],
    permutations: int,
    seed: int,
) -> Test | None:
    """`reported` has each person's score, and `windows` the columns of `design.with_clock`.

    The reported score must beat the null, and so must the one that the method's `quick_loop` gives
    on the real labels. Thus a loop that only resembles the model cannot make the test too lenient.
    """
    protocol = replace(protocol, loop=method.quick_loop or protocol.loop)
    runner = Runner(method, windows, protocol, remembers=protocol.evaluation != "blocked")
    tested, answers = runner.run(runner.real_labels(list(reported)))
    if tested.empty:
        return None
    design = separation(tested, protocol.evaluation, len(method.classes))
    measure = partial(_measure, design=design, scheme=protocol.evaluation)
    real = measure(tested, answers)
    claimed = float(np.mean([reported[person] for person in real.index]))
    test = _within_people if protocol.per_person else _across_people
    return test(runner, measure, real, claimed, design, permutations, seed)


def _measure(
    tested: pd.DataFrame, answers: Answers, design: Separation, scheme: str
) -> pd.DataFrame:
    """A row for each person who could be scored."""
    labels = tested["label"].to_numpy()
    beyond = beyond_time(tested, answers.forced, answers.evidence, design, scheme)
    rows = {
        person: (balanced_accuracy(labels[own], answers.forced[own]), beyond.get(person, np.nan))
        for person, own in rows_by(tested, "subject").items()
    }
    return pd.DataFrame(np.reshape(list(rows.values()), (-1, 2)), list(rows), _MEASURES)


def _across_people(
    runner: Runner,
    measure: Callable,
    real: pd.DataFrame,
    claimed: float,
    design: Separation,
    permutations: int,
    seed: int,
) -> Test:
    """One model for all: each relabelling is one of the whole cohort."""
    method, people, k = runner.method, list(real.index), len(runner.method.classes)
    draws = {
        p: relabelling.exchanged_states(runner.windows.iloc[runner.rows[p]], k) for p in people
    }
    rng, observed = rng_for(seed, "null", runner.protocol.evaluation), real.mean()
    hurdle = min(observed["score"], claimed) - _TIE
    possible = factorial(k) ** (len(people) - method.symmetric)
    enough = max(_ENOUGH_EXCEEDANCES, int(SIGNIFICANT * (permutations + 1)))
    null, exceeded = [observed], 0
    others = _distinct(draws, runner.real_labels(people), rng, method.symmetric)
    for labels in islice(others, min(permutations, possible - 1)):
        if len(scores := measure(*runner.run(labels))):
            null.append(scores.mean())
            exceeded += null[-1]["score"] >= hurdle
        # From here on the answer is no, whatever follows (Besag and Clifford, 1991).
        if exceeded >= enough and possible > permutations + 1:
            break
    table, needed = pd.DataFrame(null), None
    if possible < LEAST_ARRANGEMENTS:
        needed = _people_needed(factorial(k)) + method.symmetric
    p_beyond = share_reaching(table["beyond"].fillna(0).to_numpy(), observed["beyond"])
    p = share_reaching(table["score"].to_numpy(), hurdle)
    return Test(
        p,
        p_beyond,
        _null_mean(table["score"].to_numpy(), len(null) == possible),
        len(null),
        len(people),
        needed,
        design,
    )


def _within_people(
    runner: Runner,
    measure: Callable,
    real: pd.DataFrame,
    claimed: float,
    design: Separation,
    permutations: int,
    seed: int,
) -> Test:
    """A model for each person: people are independent, so their relabellings combine freely."""
    each = min(max(ceil(_COMBINATIONS ** (1 / len(real))), _LEAST_FOR_A_PERSON), permutations)
    pools = []
    for person in real.index:
        rng = rng_for(seed, "null", runner.protocol.evaluation, person)
        null = islice(_one_persons_null(runner, measure, person, rng, 3 * each), each)
        pools.append(np.array([real.loc[person].to_numpy(), *null]))
    rng, observed = rng_for(seed, "null", runner.protocol.evaluation), real.mean()
    scores = pooled_means([pool[:, 0] for pool in pools], rng)
    beyond = pooled_means(
        [np.nan_to_num(pool[:, 1]) for pool in pools if np.isfinite(pool[0, 1])], rng
    )
    possible, needed = prod(map(len, pools)), None
    if possible < LEAST_ARRANGEMENTS:
        needed = _people_needed(max(possible ** (1 / len(pools)), 2))
    return Test(
        share_reaching(scores, min(observed["score"], claimed)),
        share_reaching(beyond, observed["beyond"]),
        float(np.mean([_null_mean(pool[:, 0], len(pool) <= each) for pool in pools])),
        len(scores),
        len(real),
        needed,
        design,
    )


def _one_persons_null(
    runner: Runner, measure: Callable, person: str, rng: np.random.Generator, tries: int
) -> Iterator[np.ndarray]:
    """A relabelling that cannot be scored is passed over, as the real labels could be."""
    real, windows = runner.real_labels([person]), runner.windows.iloc[runner.rows[person]]
    if runner.protocol.evaluation == "session":
        draw = relabelling.exchanged_in_sessions(windows)
    elif any(returns(real[person][rows]) for rows in in_recordings(windows)):
        draw = relabelling.rearranged_blocks(windows)
    else:
        runner = _with_fixed_folds(runner, real)
        windows = runner.windows.iloc[runner.rows[person]]
        real, draw = runner.real_labels([person]), relabelling.exchanged_in_folds(windows)
    for labels in islice(_distinct({person: draw}, real, rng, runner.method.symmetric), tries):
        yield from measure(*runner.run(labels)).to_numpy()


def _with_fixed_folds(runner: Runner, real: Labels) -> Runner:
    """The same runner for one person, whose folds stay those of the real labels."""
    _, kept = runner.prepare(real)
    kept = kept[kept["label"] >= 0]
    block, labels = np.full(len(runner.windows), -1), runner.windows["label"].to_numpy().copy()
    for number, fold in enumerate(runner.protocol.split(kept)):
        block[kept.index[fold.test]] = number
    labels[kept.index[block[kept.index] < 0]] = -1  # across a cut, so of no one block
    windows = runner.windows.assign(block=block, label=labels)
    protocol = replace(runner.protocol, split=splits.by_block)
    return Runner(runner.method, windows, protocol)


def _distinct(
    draws: Mapping[str, relabelling.Draw], real: Labels, rng: np.random.Generator, symmetric: bool
) -> Iterator[Labels]:
    """Relabellings that differ from each other and from the real labels, until none is left."""

    def key(labels: Labels) -> int:
        joined = np.concatenate(list(labels.values()))
        return hash((pd.factorize(joined)[0] if symmetric else joined).tobytes())

    seen, repeats = {key(real)}, 0
    while repeats < _PATIENCE:
        labels = {person: draw(rng) for person, draw in draws.items()}
        if (name := key(labels)) in seen:
            repeats += 1
        else:
            seen.add(name)
            repeats = 0
            yield labels


def pooled_means(pools: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """The mean of one value from each pool: all of them or a sample, and the real one first."""
    sums = np.zeros(1)
    if prod(map(len, pools)) <= _SUMS:
        for pool in pools:
            sums = np.add.outer(sums, pool).ravel()
    else:
        sums = sum((np.append(pool[0], rng.choice(pool, _SUMS)) for pool in pools), sums)
    return sums / max(len(pools), 1)


def _null_mean(scores: np.ndarray, complete: bool) -> float:
    """The real labels come first. Among a mere sample of the others they would weigh too much."""
    return float(scores.mean() if complete or len(scores) == 1 else scores[1:].mean())


def share_reaching(values: np.ndarray, observed: float) -> float:
    return float(np.mean(values >= observed - _TIE)) if np.isfinite(observed) else np.nan


def _people_needed(arrangements_each: float) -> int:
    return next(n for n in count(1) if n * log(arrangements_each) >= log(LEAST_ARRANGEMENTS) - _TIE)
