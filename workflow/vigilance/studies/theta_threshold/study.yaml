title: Theta threshold
summary: Frontal theta power above a multiple of the eyes-closed baseline counts as vigilant.
reference: >-
  Ganesh and Gurumoorthy (2021), "Real time vigilance detection using frontal EEG", International
  Journal of Computer Science & Information Technology 13(1)
paper_protocol: fixed factor, no split
within_person: >-
  The paper sets its threshold from each person's own baseline in each session. It says that its
  factor "was selected after looking at a few subject sessions", and that more people are needed.
calibrates_on: baseline
least_vigilant: closed_state
headline: {paper: fixed_factor, blocked: own_factor, session: own_factor, subject: group_factor}
models:
  fixed_factor: the rule with its factor as given; nothing is fitted
  own_factor: the factor that does best on the person's own training windows
  group_factor: the factor that does best on the other people
results: [windows.tsv, accuracy.tsv, blink_check.tsv, sweep.tsv]
tests:
  conditions: {module: vigilance.studies.theta_threshold.tests, table: accuracy.tsv}
  blinks: {module: vigilance.studies.theta_threshold.tests, table: blink_check.tsv}
exhibits:
  theta_power: {kind: figure, paper: Fig. 1, title: Theta power by window}
  session_accuracy: {kind: table, paper: Table 1, title: Accuracy by session and condition}
  first_confusion: {kind: table, paper: Table 2, title: "Confusion matrix, first condition"}
  second_confusion: {kind: table, paper: Table 3, title: "Confusion matrix, second condition"}
  factor_sweep: {kind: figure, title: Other factors and window lengths}
  blink_check: {kind: figure, title: "Does the rule detect blinks?"}
assumptions:
  - Windows do not overlap. Theta power is the periodogram summed over the band, both ends included.
  - >-
    The baseline is the start of the closed state in the same session and condition, which may be
    another recording. It is not scored, and it calibrates training and test windows alike. Where
    states are single trials, it is the session's own start, and windows may overlap.
  - Every state other than the closed one counts as vigilant.
  - >-
    The paper chose its factor on its own recordings. The held-out schemes repeat that choice on
    training data only.
methods:
  - >-
    Theta power was the periodogram summed from {{ features.band | span }} Hz, in windows of
    {{ features.window }} s{{ "" if trial_sentences else " without overlap" }}.
  - >-
    A window counted as vigilant above {{ model.factor }} times the mean of a baseline, the first
    {{ model.baseline }} s of {{ "each session" if trial_sentences else "the state " ~ model.closed_state }},
    which was not scored.
  - >-
    {% if "blocked" in scored or "session" in scored or "subject" in scored %}Held-out schemes chose
    the factor on their training data, among {{ model.factors | length }} values from
    {{ model.factors | span }}.{% endif %}
