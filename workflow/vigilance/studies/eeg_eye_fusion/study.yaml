title: EEG and eye-tracking fusion
summary: >-
  An SVM tells two states apart from EEG band power, from up to six eye features, and from both, fused by
  canonical correlation analysis (CCA).
reference: >-
  Abu Farha, Al-Shargie, Tariq and Al-Nashash (2022), "Brain region-based vigilance assessment using
  electroencephalography and eye tracking data fusion", IEEE Access
paper_protocol: CCA on all of a person's windows, then ten random folds
within_person: >-
  The paper splits its windows at random into ten folds and holds no person out, so it makes no
  claim for a new person.
own_rules: [features, scores]
models:
  svm: an RBF SVM on EEG alone or on eye features alone
  cca: the SVM on the canonical variates of both
  concatenation: the SVM on both, side by side
  decision: one SVM for each, with their decision values added
  nested: the region and band that do best within the training data
results:
  - band_power.tsv
  - channels.tsv
  - channel_tests.tsv
  - eye_means.tsv
  - pupil_counts.tsv
  - tracking.tsv
  - correlations.tsv
  - cross_person.tsv
  - control.tsv
  - design.tsv
tests:
  against_chance: {module: vigilance.studies.eeg_eye_fusion.tests, table: scores.tsv}
  fusion_vs_single: {module: vigilance.studies.eeg_eye_fusion.tests, table: scores.tsv}
  cca_vs_simpler: {module: vigilance.studies.eeg_eye_fusion.tests, table: scores.tsv}
  eye_changes: {module: vigilance.studies.eeg_eye_fusion.tests, table: eye_means.tsv}
exhibits:
  topography: {kind: figure, paper: Fig. 4, title: Band power over the scalp, section: EEG}
  band_scores: {kind: table, paper: Table 1, title: Each band alone}
  synchronisation: {kind: table, title: Tracker and EEG on one clock, section: Eye tracking}
  pupil_histogram: {kind: figure, title: Pupil sizes}
  eye_features: {kind: figure, paper: Fig. 5, title: Eye features in the two states}
  eye_scores: {kind: table, paper: Table 2, title: Eye features alone}
  canonical_correlations:
    {kind: figure, paper: Fig. 6, title: Canonical correlations, section: Fusion}
  region_correlations: {kind: table, paper: Table 3, title: Canonical correlations by region}
  fusion_scores: {kind: table, paper: Table 4, title: Fusion over the whole scalp}
  region_scores: {kind: table, paper: Table 5, title: Fusion by region}
  fusion_boxes: {kind: figure, paper: Fig. 7, title: Fusion against each signal alone}
  what_holds: {kind: table, title: Every model under every scheme, section: What holds}
  what_cca_adds: {kind: figure, title: "What does CCA add?"}
  region_map: {kind: figure, title: Every region and band under every scheme}
  best_of_many: {kind: table, title: Picking the best region and band}
  per_state_control: {kind: figure, title: "A control, not a result: CCA fitted to each state"}
assumptions:
  - >-
    Epochs of 1.2 s start once a second, so neighbours overlap. A band's power is the mean of the
    Hann periodogram over it, in dB. Delta starts at 0.5 Hz. Bad channels are interpolated.
  - >-
    Eye events are the tracker's own where its file has them, and else come from the paper's
    thresholds. A window without a blink has a blink duration of 0. Any other missing value counts
    as its mean in training.
  - Regions follow the channels' 10-10 names, without the midline.
  - >-
    Fusion keeps every canonical pair, so it gives twice as many features as the smaller set has.
    Outside the paper's protocol, CCA sees training windows only.
  - >-
    The SVM has an RBF kernel on standardised features and weighs both states equally. Each person
    has their own, except for a new person. A long training set is thinned evenly to
    `model.max_training_windows`.
  - Sensitivity is the recall of the second state, and specificity that of the first.
  - The maps' t tests pair each person's two means. The false discovery rate is held in each band.
methods:
  - >-
    Each epoch gave each channel's power in dB in the bands
    {% for name, edges in features.bands.items() %}{{ name }} ({{ edges | span }} Hz)
    {{- "." if loop.last else " and" if loop.revindex == 2 else "," }} {% endfor %}
  - >-
    {% if "fusion_scores" in made %}The eye tracker was put on the EEG's clock, with an error of at
    most {{ 1000 * eye.max_residual }} ms (RMS), and its first {{ eye.skip_minutes }} min were
    dropped. Eye events came from
    {{ {"tracker": "the tracker, or else from thresholds", "thresholds": "thresholds",
    "adaptive": "an adaptive detector"}[eye.events] }}
    {%- if eye.events != "adaptive" %} ({{ eye.thresholds.saccade_velocity }}°/s and
    {{ eye.thresholds.saccade_amplitude }}° for a saccade){% endif %}. The eye features that the data gave were fused
    with band power by canonical correlation analysis.
    {% else %}No eye data was used.{% endif %}
  - >-
    An RBF SVM (C = {{ model.c }}) in scikit-learn {{ cite("scikit-learn") }} told
    {{ model.states | join(" from ") }}, trained on at most {{ model.max_training_windows }} windows.
    {% if model.folds != 10 %}Here, {{ model.folds }} random folds stood in for the paper's ten.{% endif %}
