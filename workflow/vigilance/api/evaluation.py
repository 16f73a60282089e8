"""Put models through every scheme, the controls and the permutation test."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from vigilance.api.data import PIPELINES, Data, as_config
from vigilance.api.result import Result
from vigilance.api.runs import SCORERS, Run
from vigilance.api.windows import Windows
from vigilance.api.work import processes, progress_bar
from vigilance.config.checks import check_state_name
from vigilance.config.load import load_config
from vigilance.errors import InputError, suggest
from vigilance.evaluation.design import Timing
from vigilance.names import HELD_OUT
from vigilance.preprocessing.states import by_response
from vigilance.project import Settings
from vigilance.studies.pipelines import model as pipelines
from vigilance.studies.pipelines.checks import BASELINES, check_name
from vigilance.studies.pipelines.features import Sample
from vigilance.studies.pipelines.fitting import Workers
from vigilance.studies.pipelines.method import method_of
from vigilance.studies.pipelines.sources import estimator_of


class Study:
    """One of the workflow's own classifiers, with other settings than its defaults.

    It makes its own windows from the recordings, and calibrates anew in its null.

    Parameters
    ----------
    name : {"attention_svm", "theta_threshold", "calibrated"}
        The study.
    **settings
        Its options, as in a config.

    Examples
    --------
    >>> vigilance.evaluate({"svm": vigilance.Study("attention_svm", channels="all")}, data)
    """

    def __init__(self, name: str, **settings: Any) -> None:
        if name not in SCORERS:
            raise InputError(
                f"there is no model '{name}' in Python; other studies run from a config. "
                f"{suggest(name, [*BASELINES, *SCORERS])}"
            )
        self.name, self.settings = name, settings

    def __repr__(self) -> str:
        return f"Study({self.name!r}, **{self.settings})"


def evaluate(
    models: Any,
    windows: Windows | Data,
    *,
    permutations: int = 99,
    seed: int | None = None,
    n_jobs: int | None = 1,
    progress: bool = True,
    **evaluation: Any,
) -> Result:
    """Cross-validate models under every scheme, with controls, and give each score a verdict.

    The schemes are ``blocked``, ``session`` and ``subject`` (leave-one-subject-out, up to 40
    people). The controls are sham labels (a negative control) and time alone.

    Parameters
    ----------
    models : dict, list or one model
        By name: any scikit-learn classifier or pipeline, which is cloned and not changed; the
        baseline ``"band_power"`` or ``"tangent_space"``; the study ``"attention_svm"``,
        ``"theta_threshold"`` or ``"calibrated"``; or a `Study`. A classifier is given the
        states as whole numbers from 0.
    windows : Windows or Data
        For Data, its default windows. A study needs recordings, and so takes no bare arrays.
    permutations : int
        The most relabellings in a permutation test, from 19. Each refits every fold.
    seed : int, optional
        Seeds the permutations, and every estimator without a ``random_state``. By default that
        of `load`, or 0.
    n_jobs : int
        Processes that fit folds at once; -1 for one on each core. It changes no result.
    progress : bool
        Whether to show a progress bar.
    **evaluation
        A config's other ``evaluation`` options, such as ``blocks``, ``max_subject_folds`` and
        ``sham_state``.

    Returns
    -------
    Result
        Scores, verdicts, controls and paired tests, and the report.

    Raises
    ------
    InputError
        If a model or a setting is at fault. A model's own exception is chained as the cause.

    Examples
    --------
    >>> result = vigilance.evaluate({"mine": pipeline, "baseline": "band_power"}, windows)
    """
    if not isinstance(windows, Windows | Data):
        raise InputError(
            f"evaluate takes the models and then Windows, but got {type(windows).__name__}: wrap "
            "arrays in vigilance.Windows(X, y, meta)."
        )
    named, data = _by_name(models), windows if isinstance(windows, Data) else windows._data
    studies = {name: own for name, own in named.items() if isinstance(own, Study)}
    estimators = {name: own for name, own in named.items() if name not in studies}
    if studies and data is None:
        raise InputError(f"'{next(iter(studies))}' needs whole recordings: use vigilance.load.")
    seed = (data._top["seed"] if data else 0) if seed is None else seed
    evaluation |= {"permutations": permutations}
    settings, runs = _checked(evaluation, seed), []
    if estimators and isinstance(windows, Data):
        windows = windows.windows(n_jobs=n_jobs, progress=progress)
    with progress_bar((1 + len(HELD_OUT)) * len(named), "", "step", progress) as bar:
        steps = _Steps(bar)
        if estimators and isinstance(windows, Windows):
            runs.append(_run_estimators(estimators, windows, settings, n_jobs, steps))
        for name, study in studies.items():
            assert data is not None
            own = study.settings | {"evaluation": evaluation | study.settings.get("evaluation", {})}
            runs.append(_run_study(name, study.name, own, data, settings["seed"], n_jobs, steps))
    return Result(runs, windows.name)


class _Steps:
    """A model's scores are one step, and each of its permutation tests another."""

    def __init__(self, bar: Any) -> None:
        self.bar, self.pending, self.fits = bar, 0, 0

    def begin(self, title: str, size: int = 1) -> None:
        self.bar.update(self.pending)
        self.bar.set_description(title)
        self.pending = size

    def after_fit(self) -> None:
        self.fits += 1
        self.bar.set_postfix_str(f"{self.fits} fits", refresh=False)
        self.bar.update(0)


def _by_name(models: Any) -> dict[str, Any]:
    if not isinstance(models, Mapping):
        listed = models if isinstance(models, list | tuple) else [models]
        names = [own.name if isinstance(own, Study) else own for own in listed]
        models = {
            name if isinstance(name, str) else type(name).__name__: own
            for name, own in zip(names, listed, strict=True)
        }
        if len(models) < len(listed):
            raise InputError("two models would have one name: give them as a dict, by name.")
    if not models:
        raise InputError("models is empty: give one, as in {'mine': pipeline}.")
    for name in models:
        check_name("models", name)
    return {
        name: Study(own) if isinstance(own, str) and own not in BASELINES else own
        for name, own in models.items()
    }


def _checked(evaluation: Settings, seed: int) -> Settings:
    """By the config's schema, which also has the defaults."""
    datasets = {"d": {"studies": {PIPELINES: {"evaluation": evaluation}}}}
    try:
        config = load_config(as_config({"seed": seed, "datasets": datasets}))
    except InputError as error:
        place = f"datasets.d.studies.{PIPELINES}.evaluation"
        raise InputError(str(error).removeprefix(place).lstrip(".: ")) from None
    own = config["datasets"]["d"]["studies"][PIPELINES]
    return {"evaluation": own["evaluation"], "seed": config["seed"]}


def _run_estimators(
    models: Settings, windows: Windows, settings: Settings, n_jobs: int | None, steps: _Steps
) -> Run:
    sample, prepared = windows._sample, windows._prepared
    for key in ("sham_state", "vigilant_state"):
        check_state_name(key, settings["evaluation"][key], sample.classes)
    estimators = {
        name: estimator_of(own, sample) if isinstance(own, str) else own
        for name, own in models.items()
    }
    states = list(prepared.analysis.dataset.states) if prepared else sample.classes
    described = {name: " ".join(str(own).split()) for name, own in models.items()}
    settings = settings | {"states": states, "models": described}
    settings = (prepared.analysis.settings if prepared else {}) | settings
    run = Run(PIPELINES, settings, windows._timing, windows.simulated, prepared)
    with processes(n_jobs) as parallel:
        steps.begin("Scores and sham labels", len(models))
        workers = Workers(parallel if parallel.n_jobs > 1 else None, steps.after_fit)
        method = method_of(sample, estimators, settings, workers)
        run.score(pipelines.run(method, sample, settings))
        run.judge(method, steps.begin, sample.timed)
        if prepared:
            if windows._as_cut and by_response(prepared.analysis.dataset.states):
                every_trial = Sample.load(prepared.features, [], states, unlabelled=True)
                first = dict(list(estimators.items())[:1])
                method = method_of(every_trial, first, settings, workers)
            run.track(method, prepared)
    run.test()
    return run


def _run_study(
    name: str, study: str, given: Settings, data: Data, seed: int, n_jobs: int | None, steps: _Steps
) -> Run:
    steps.begin(f"{name}: features and scores")
    prepared = data._prepare(study, given, n_jobs, progress=False)
    dataset = prepared.analysis.dataset
    settings = prepared.analysis.settings | {"states": list(dataset.states), "seed": seed}
    timing = Timing(dataset.started, dataset.counterbalanced)
    run = Run(study, settings, timing, data.simulated, prepared, name)
    load = import_module(f"vigilance.studies.{study}.method").load
    with processes(1):
        run.score(SCORERS[study](prepared, settings))
        run.judge(method := load(prepared.features, settings), steps.begin)
        if by_response(dataset.states):
            method = load(prepared.features, settings, unlabelled=True)
        run.track(method, prepared)
    run.test()
    return run
