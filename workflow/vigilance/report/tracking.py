"""What a study's page says of whether it follows performance."""

from vigilance.names import CONFOUNDED, HOLDS, NOT_POSSIBLE, SIGNIFICANT, TRACKING
from vigilance.project import Settings
from vigilance.report.exhibit import Results
from vigilance.report.verdict import UNSEEN
from vigilance.report.words import DOES_NOT_APPLY, correlation, correlation_interval, counted, p_is
from vigilance.studies.catalog import PERFORMANCE_FILES
from vigilance.tracking.tables import LAPSES, RATING, REACTION_TIME

BEHAVIOUR = {REACTION_TIME: "response speed", RATING: "rated alertness", LAPSES: "avoiding lapses"}
NOT_TRACKED = {"score": {"reason": DOES_NOT_APPLY}}
_NOTABLE_R = 0.2  # an interval that reaches this far leaves a useful correlation open
_NOTABLE_SLOWING = 0.1


def tracking_summary(results: Results) -> Settings:
    """The `score` for the comparison, the `row` of verdicts.tsv, and the page's sentences."""
    found = results.record(PERFORMANCE_FILES["verdict"])
    score = {"reason": found["reason"]}
    if found["verdict"] != NOT_POSSIBLE:
        score = found["score"] | {"verdict": found["verdict"], "why": found["reason"]}
        score = {key: value for key, value in score.items() if key != "subject"}
        score |= {"metric": f"r_{found['measure']}"}
        score |= {"people_needed": found["people_needed"]} if "people_needed" in found else {}
        if without := found.get("score_without_trend"):
            score |= {"without_trend": without["value"], "p_without_trend": without["p"]}
    model = found["model"] or next(iter(results.study.get("headline", {}).values()), "")
    row = {"model": model, "evaluation": TRACKING, "p": score.get("p")}
    return {
        "score": score,
        "row": row | {key: found[key] for key in ("verdict", "reason")},
        "sentence": sentence(found),
        "source": source(found),
        "measures": [own | {"name": _behaviour(found, own)} for own in found["measures"]],
        "decrement": decrement_sentence(found["decrement"]),
        "no_decrement": bool(found["decrement"].get("states")) and _no_fall(found["decrement"]),
        "faults": found["faults"],
        "fitted": bool(found["held_out"]),
    }


def source(found: Settings) -> str:
    """What the time course is."""
    return " ".join(filter(None, [found["meaning"], UNSEEN.get(found["held_out"])]))


def sentence(found: Settings) -> str:
    if found["verdict"] == NOT_POSSIBLE:
        return f"Whether it follows performance cannot be tested, since {found['reason']}."
    score, what, why = found["score"], _behaviour(found, found), found["reason"]
    size = f"r\u00a0=\u00a0{correlation(score['value'])}, {correlation_interval(score)}"
    tested = f"{what} within a person ({size}; {p_is(score['p'])})"
    if found["verdict"] == HOLDS:
        return f"It follows {tested}, and {why}."
    if found["verdict"] == CONFOUNDED:
        return f"It moves with {tested}, but that is confounded: {why}."
    if "people_needed" in found:
        return f"This data cannot tell whether it follows {what} ({size}), having {why}."
    if score["ci_high"] < 0 and score["p"] > 1 - SIGNIFICANT / 2:
        return f"It moves against {what} ({size})."
    if score["ci_high"] >= _NOTABLE_R:
        return f"This data cannot tell whether it follows {tested}."
    return f"It is not shown to follow {tested}."


def _behaviour(found: Settings, own: Settings) -> str:
    column = f" (the column {found['column']})" * bool(found["column"] and own["measure"] == RATING)
    return BEHAVIOUR[own["measure"]] + column


def _no_fall(found: Settings) -> bool:
    return found["low" if "low" in found else "change"] <= 0


def decrement_sentence(found: Settings) -> str:
    if not found:
        return ""
    span = "From the first third of a recording to the last"
    if found["states"]:
        span = "From '{}' to '{}'".format(*found["states"])
    asides = [counted(found["n"], "person", "people")]
    if "low" in found:
        asides = [f"{_ms(found['low'])} to {_ms(found['high'])}", p_is(found["p"]), *asides]
    start = (
        f"{span}, reaction times changed by {_ms(found['change'])}\u00a0ms ({'; '.join(asides)})"
    )
    if not _no_fall(found):
        return (
            f"{start}: performance fell." if "low" in found else f"{start}, which cannot be tested."
        )
    ending = ""
    if found.get("high", found["early"]) > _NOTABLE_SLOWING * found["early"]:
        ending = ", as far as so little data can tell"
    if not found["states"]:
        return f"{start}: performance did not measurably fall{ending}."
    return (
        f"{start}. Performance did not measurably fall, so there was no decrement to detect"
        f"{ending}: what tells these states apart may be no more than the passing of time."
    )


def _ms(value: float) -> str:
    return f"{value:+z.0f}".replace("-", "−")
