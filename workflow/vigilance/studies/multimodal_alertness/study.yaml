title: Multimodal alertness
summary: >-
  Alpha energy, the peak velocity of saccades and the ratio of voiced to unvoiced speech make one
  metric, M_a, that should rise as alertness falls. The paper scales each signal by its maximum
  over the stages, so M_a is judged within a person first. By its own account the weights were
  chosen on its data, and M_a "does not show satisfactory correlation" with the times of the Stroop
  and letter tests.
reference: >-
  Sengupta, Dasgupta, Chaudhuri, George, Routray and Guha (2017), "A multimodal system for assessing
  alertness levels due to cognitive loading"
paper_protocol: fixed weights, and correlations across stages with no split
own_rules: [features, scores, time_course]
reads_table: true
headline: {paper: m_a_as_published, subject: m_a}
models:
  m_a_as_published: the stage with the higher M_a is the sleepier one; nothing is fitted
  m_a: a line from M_a to the rating, fitted on the other people
  alpha_alone: the same from alpha energy
  stage_alone: the same from the stage's number and no signal, where that number is a clock
  stage_and_m_a: the same from both
results: [measures.tsv, media.tsv, tracking.nc, behaviour.tsv, verdicts.tsv, controls.tsv]
tests:
  against_reversal: {module: vigilance.studies.multimodal_alertness.tests, table: measures.tsv}
  against_the_clock: {module: vigilance.studies.multimodal_alertness.tests, table: scores.tsv}
  prediction: {module: vigilance.studies.multimodal_alertness.tests, table: scores.tsv}
  correlations: {module: vigilance.studies.multimodal_alertness.tests, table: measures.tsv}
  regressions: {module: vigilance.studies.multimodal_alertness.tests, table: measures.tsv}
  anovas: {module: vigilance.studies.multimodal_alertness.tests, table: measures.tsv}
  z_tests: {module: vigilance.studies.multimodal_alertness.tests, table: measures.tsv}
exhibits:
  left_out_person: {kind: table, section: What holds, title: "Predicting a left-out person's ratings"}
  beyond_the_trend: {kind: table, section: What holds, title: Correlations with and without the trend}
  stage_boxes: {kind: figure, section: The paper's analysis, paper: Fig. 5, title: The measures by stage}
  correlation_matrix: {kind: table, section: The paper's analysis, paper: Table III, title: Correlations among all measures}
  regression_lines: {kind: figure, section: The paper's analysis, paper: Fig. 6, title: Regressions}
  determination: {kind: table, section: The paper's analysis, paper: Table IV, title: R² of the tests on the signals}
  published_anova: {kind: table, section: The paper's analysis, paper: Table V, title: ANOVA with the measures as groups}
  stage_anova: {kind: table, section: The paper's analysis, title: Repeated-measures ANOVA of the stages}
  task_decline: {kind: table, section: The paper's analysis, paper: Table VI, title: Change in task performance}
  metric_scatter: {kind: figure, section: The paper's analysis, paper: Fig. 7, title: M_a against ratings and task times}
  metric_rise: {kind: table, section: The paper's analysis, paper: Table VII, title: Change in M_a and the subjective score}
  ogive: {kind: figure, section: The paper's analysis, paper: Fig. 8, title: Ogives of M_a and the subjective score}
  stage_table: {kind: table, section: What was measured, title: Means by stage}
  right_responses: {kind: table, section: What was measured, title: Right responses by stage}
  tracking_strips: {kind: figure, section: What was measured, title: What the eye tracker followed}
  media_quality: {kind: table, section: What was measured, title: Video and audio files}
assumptions:
  - >-
    Alpha is the fourth detail level of the wavelet transform at 256 Hz (8-16 Hz). Its share of the
    energy is averaged over channels and over windows that do not overlap.
  - >-
    Artefacts are the wavelet coefficients that lie far outside their level's robust spread, and are
    set to zero. Bursts of alpha are what is measured, so the alpha and beta levels are cleaned only
    where beta gains over half as much energy as alpha, as it does from muscle.
  - >-
    The iris is tracked by the standard Kalman filter, which the paper misprints. Velocity is in eye
    widths a second, and a stage's value is the median of its saccades' peaks.
  - >-
    The voicing SVM learns from the speaker's own clearly periodic and clearly aperiodic frames, or
    from labels that you give. Silence counts as neither voiced nor unvoiced.
  - >-
    M_a divides each signal by the person's own maximum across stages. Where a modality is missing,
    the other weights are rescaled to sum to 1.
  - >-
    Each test's measure is its mean response time over all answered trials. The paper's VRT falls
    as alertness falls, so it may be a score; here it is a time, and its correlations change sign.
  - >-
    Tables III to V use the mean of each stage over the people who reached it, with signals and times
    as shares of the person's maximum. The degrees of freedom in the paper's Table V imply as much.
  - >-
    The z test is Wilcoxon's signed-rank test of the last stage that everyone finished against the
    first, with Bonferroni's correction within each table.
question: which of two stages a person rated as the sleepier
methods:
  - >-
    {% if records %}Each of the {{ stages }} counted as a stage. Alpha energy was the share of the
    fourth detail level of a {{ features.wavelet }} wavelet transform {{ cite("pywavelets") }}, in
    windows of {{ features.window }} s
    {%- if features.artefact_threshold %}, after coefficients beyond
    {{ features.artefact_threshold }} robust SDs were set to zero, in the alpha and beta levels
    only during muscle activity{% endif %}.{% endif %}
  - >-
    {% if "media_quality" in made %}Where a stage had video, saccades of the tracked iris needed
    {{ video.min_velocity }} eye widths a second and {{ video.min_amplitude }} eye widths. Where it
    had speech, an SVM told voiced from unvoiced frames of {{ 1000 * speech.frame }} ms by
    {{ speech.mfccs }} cepstral coefficients, after denoising with {{ speech.singular_values }}
    singular values.{% endif %}
  - >-
    M_a weighed alpha energy by {{ metric.weights.alpha }}, peak saccadic velocity by
    {{ metric.weights.psv }} and the voiced-to-unvoiced ratio by {{ metric.weights.vur }}. Where one
    was missing, the other weights were rescaled for that {{ metric.rescale }}.
  - >-
    {% if "paper" in scored %}The score is the share of a person's pairs of stages that M_a put in
    the order of their ratings.{% endif %}
    {% if "subject" in scored %}For a new person, a line from M_a to the rating was fitted on the
    other people{% if stage_is_time %}, and compared with one from the stage's number alone{% endif %}.{% endif %}
