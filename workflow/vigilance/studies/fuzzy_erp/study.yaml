title: Fuzzy ERP and blinks
summary: >-
  Fuzzy rules turn the N100, the P300 and the time between blinks into a vigilance value from 0 to
  10, for each segment of a task. The paper means it to predict "an individual's vigilance", so it
  is judged within a person first. It also proposes comparing operators. By its own account the
  bands of accuracy were "heuristically divided", and online use is future work.
reference: >-
  Samima, Sarma, Samanta and Prasad (2018), "Estimation and quantification of vigilance using ERPs
  and eye blink rate with a fuzzy model-based approach"
paper_protocol: fixed rules, whose level is compared with the level of accuracy in the task
own_rules: [features, scores, time_course]
headline: {paper: fuzzy_rules}
models:
  fuzzy_rules: the fuzzy system as given; nothing is fitted
  always_high: the answer "high" for everyone
results:
  - segments.tsv
  - behaviour.tsv
  - phases.tsv
  - waveforms.tsv
  - trends.tsv
  - vigilance.tsv
  - fired.tsv
  - validation.tsv
  - fuzzy_system.yaml
  - gva.tsv
  - vas.tsv
  - nasa_tlx.tsv
  - rating_warnings.tsv
tests:
  within_people: {module: &tests vigilance.studies.fuzzy_erp.tests, table: validation.tsv}
  agreement: {module: *tests, table: validation.tsv}
  kappa: {module: *tests, table: validation.tsv}
  correlation: {module: *tests, table: validation.tsv}
  erp_trends: {module: *tests, table: trends.tsv}
  reaction_time_trends: {module: *tests, table: trends.tsv}
  recess: {module: *tests, table: validation.tsv}
  mood_change: {module: *tests, table: vas.tsv}
  vigor_anova: {module: *tests, table: gva.tsv}
  vigor_repeated: {module: *tests, table: gva.tsv}
  vigor_tukey: {module: *tests, table: gva.tsv}
  affect_anova: {module: *tests, table: gva.tsv}
  affect_repeated: {module: *tests, table: gva.tsv}
  affect_tukey: {module: *tests, table: gva.tsv}
  workload_anova: {module: *tests, table: nasa_tlx.tsv}
  workload_repeated: {module: *tests, table: nasa_tlx.tsv}
  workload_tukey: {module: *tests, table: nasa_tlx.tsv}
exhibits:
  agreement: {kind: table, paper: Table 6, title: Vigilance beside accuracy, section: Validation}
  agreement_checks: {kind: table, title: What the agreement is worth}

  target_erps:
    {kind: figure, paper: Fig. 4, title: Target ERP at each channel, section: ERPs and blinks}
  target_contrast: {kind: figure, paper: Fig. 5, title: Targets and non-targets}
  phase_peaks: {kind: table, title: Peaks of each whole phase}
  segment_peaks: {kind: table, title: How far the peaks of the segments can be trusted}
  blink_trace: {kind: figure, paper: Fig. 6, title: Detected blinks}
  first_p300: {kind: figure, paper: Fig. 17, title: "P300 over time, first phase"}
  second_p300: {kind: figure, paper: Fig. 18, title: "P300 over time, second phase"}
  first_n100: {kind: figure, paper: Fig. 19, title: "N100 over time, first phase"}
  second_n100: {kind: figure, paper: Fig. 20, title: "N100 over time, second phase"}
  trend_lines: {kind: table, title: Regression statistics of the trend lines}

  memberships: {kind: figure, title: Membership functions, section: The fuzzy model}
  rule_matrices: {kind: figure, title: Rule matrices}
  rules_fired: {kind: figure, title: Which rules fired}
  first_vigilance: {kind: table, paper: Table 2, title: "Vigilance by segment, first phase"}
  second_vigilance: {kind: table, paper: Table 3, title: "Vigilance by segment, second phase"}
  first_inputs: {kind: table, paper: Table 4, title: "The model's inputs, first phase"}
  second_inputs: {kind: table, paper: Table 5, title: "The model's inputs, second phase"}

  first_reaction_times:
    {kind: figure, paper: Fig. 13, title: "Reaction times, first phase", section: Behaviour}
  second_reaction_times: {kind: figure, paper: Fig. 14, title: "Reaction times, second phase"}
  errors: {kind: figure, paper: Fig. 15, title: Errors}
  task_accuracy: {kind: figure, paper: Fig. 16, title: Accuracy and sensitivity}
  task_performance: {kind: table, title: Performance in each phase}

  questionnaire_scores: {kind: table, title: Scores, section: Questionnaires}
  vigor_and_affect: {kind: figure, paper: Fig. 10, title: Differences between the GVA items}
  mood: {kind: figure, paper: Fig. 11, title: Mood before and after}
  workload: {kind: figure, paper: Fig. 12, title: Differences between the NASA-TLX items}
assumptions:
  - >-
    Each state is a phase. Time on task runs from its first stimulus, and the runs of a session are
    joined end to end. A rest of less than half a segment joins the last segment.
  - >-
    The filter is a Chebyshev type I of order 3, run forwards and backwards. The baseline is the
    200 ms before the stimulus.
  - >-
    A peak is the most extreme sample of the mean over the channels, from 70 to 200 ms for the N100
    and from 200 to 700 ms for the P300. Flagged peaks enter the model, as in the paper.
  - >-
    The N100 enters as its magnitude. A peak of the wrong sign counts as 0, and every input is
    clipped to its range.
  - >-
    Blinks are found before ICA removes them. The model takes the watched time divided by their
    number, and the top of its range where there is none.
  - >-
    Table 1 has two misprints: P300 medium is [2 5 10], and blink normal is [2 5 7]. A peak outside
    its optimum time counts one grade less.
  - >-
    Vigilance is high from 8, moderate from 5 and low from 1.5. The paper implies only the first.
  - >-
    A press answers a stimulus from 0.1 to 1 s after it. The paper calls a reaction time from 500 ms
    an omission; here it is a lapse, and still a hit in Eq. 4.
question: >-
  in what share of the phases its level of vigilance is that of accuracy in the task (plain
  agreement, as in the paper)
methods:
  - >-
    In each segment of {{ segment }} s with at least {{ erp.min_trials }} trials, the N100
    ({{ erp.n100.polarity }}, {{ erp.n100.window | span }} s) and the P300
    ({{ erp.p300.polarity }}, {{ erp.p300.window | span }} s) were measured on the
    {{ "target average" if erp.waveform == "target" else "difference between targets and non-targets" }}.
  - >-
    Blinks were found at {{ blinks.channel }}, before any ICA, with
    {{ "the paper's fixed threshold" if blinks.method == "paper" else "a threshold that follows the channel's noise" }}.
  - >-
    {{ "The fuzzy system in " ~ model.system if model.system else "The paper's fuzzy rules" }} turned
    the peaks and
    {{ "the mean gap between blinks" if blinks.interval == "mean_gap" else "the watched time for each blink" }}
    into a vigilance value from 0 to 10.
  - >-
    {% if "paper" in scored %}A key press answered a stimulus from {{ behaviour.window | span }} s
    after it. For each phase, the level of vigilance (low, moderate and high from
    {{ model.vigilance_levels | and_list }}) was compared with that of accuracy (from
    {{ model.accuracy_levels | and_list }}), and with always answering "high". Vigilance and
    accuracy were also correlated within people. Both were tested by permuting whole people.{% endif %}
