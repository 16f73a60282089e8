"""The paper's printed numbers, recomputed from one another."""

from collections.abc import Iterator

from vigilance.audit.claim import Claim, check, derived, unchecked
from vigilance.audit.paper import Paper, numbers
from vigilance.audit.rounding import Formula, printed
from vigilance.audit.summaries import mean
from vigilance.signals.spectra import bin_edges

TABLES = {"Table 1": "individual_accuracy", "Table 2": "generic_accuracy"}


def claims(paper: Paper) -> Iterator[Claim]:
    for part in (_averages, _accuracy, _channels, _features, _design):
        yield from part(paper)


def _averages(paper: Paper) -> Iterator[Claim]:
    for place, name in TABLES.items():
        table = paper.table(name)
        values = numbers(table)
        excess = values["Average"] - values.drop(columns="Average").mean(axis=1)
        note = ""
        if (excess > 0).all():
            note = (
                f"Every average of this table lies {excess.min():.1f} to {excess.max():.1f} above "
                "the mean of its cells, which rounding the cells down could explain."
            )
        for person, (*cells, average) in table.iterrows():
            claim = f"{place}, {person}: mean accuracy of the experiments (%)"
            yield check(claim, average, Formula(mean, *cells), note, "A digit may be misprinted.")


def _accuracy(paper: Paper) -> Iterator[Claim]:
    individual, generic = (paper.table(name) for name in TABLES.values())
    cells, span = individual.drop(columns="Average").to_numpy().ravel(), printed(paper["accuracy"])
    inside = sum(span.admits(printed(cell).value, printed(cell).value) for cell in cells)
    yield paper.check(
        "accuracy",
        "the usual accuracy, taken as the mean of Table 1's cells (%)",
        Formula(mean, *cells),
        note=f"{inside} of the {len(cells)} cells lie in this range.",
    )
    yield paper.check(
        "overall_accuracy",
        "accuracy, taken as the mean of Table 1's averages (%)",
        Formula(mean, *individual["Average"]),
    )
    yield derived(
        "Tables 1 and 2: mean gain of individual over generic training (percentage points)",
        (numbers(individual["Average"]) - numbers(generic["Average"])).mean(),
        "The generic model is tested on people whom it was trained on, and on a smaller share of "
        "their windows, so neither table scores a new person.",
    )
    yield unchecked(
        "Table 1: the accuracy of each experiment (%)",
        f"{min(cells).rstrip('%')} to {max(cells).rstrip('%')}",
        "It takes the recordings. The study's own page runs the method on those that it is given.",
    )
    for count in ("four", "three", "two"):
        yield paper.unchecked(
            f"{count}_electrodes",
            f"accuracy with {count} electrodes (%)",
            "The values stand only in Fig. 6.",
        )


def _channels(paper: Paper) -> Iterator[Claim]:
    yield paper.check_count(
        "headset_channels",
        "channels of the headset, against the original positions that the text lists",
        len(paper["headset_positions"]),
        why="The number may refer to the modified headset. The analysis does not depend on it.",
    )
    used = set(paper["positions"]) - set(paper["references"])
    yield paper.check_count("channels", "data channels, as positions less references", len(used))


def _features(paper: Paper) -> Iterator[Claim]:
    rate, points = paper.number("sampling_rate"), paper.number("transform_points")
    window, step = paper.number("window_seconds"), paper.number("step_seconds")
    bins = len(bin_edges(paper.number("bin_width"), paper.number("max_frequency"))) - 1
    yield paper.check_count("highest_frequency", "highest frequency (Hz)", rate / 2)
    yield paper.check("frequency_step", "frequency step of the transform (Hz)", rate / points)
    yield paper.check_count(
        "transform_points",
        "points of the transform, against the samples in one window",
        rate * window,
        why="The window may have been shortened, or folded onto fewer points. The study "
        "transforms the whole window.",
    )
    yield paper.check_count(
        "features", "features, as channels × frequency bins", paper.number("channels") * bins
    )
    span = window + paper.number("smoothing_seconds") - step
    yield derived(
        "Section 2: signal that neighbouring feature vectors share (%)",
        100 * (1 - step / span),
        f"Each spans {span:g} s and the next starts {step:g} s later, so a random split puts "
        "nearly the same signal on both sides.",
    )


def _design(paper: Paper) -> Iterator[Claim]:
    training, validation = paper.number("training_points"), paper.number("validation_points")
    yield paper.check(
        "training_share",
        "share of points used in training (%)",
        Formula(
            lambda used, held: 100 * used / (used + held),
            paper["training_points"],
            paper["validation_points"],
        ),
    )
    yield paper.check_count(
        "experiments",
        "experiments in all",
        paper.number("people") * paper.number("experiments_each"),
    )
    recorded = len(paper.table(TABLES["Table 1"]).columns.drop("Average"))
    fewest = recorded * 60 * paper.number("shortest_minutes") / paper.number("step_seconds")
    yield paper.unchecked(
        "training_points",
        "training points for one person",
        f"With those for validation they make {training + validation:.0f}, while {recorded} "
        f"experiments give about {fewest:.0f} or more. The paper does not say which were left out; "
        "balancing the states could explain it.",
    )
