# Numbers that the paper prints outside the tables of resources/published, by where they stand.
# All are read as text, so trailing zeros count. They are compared with, and never enter an analysis.
printed:
  Abstract: {overall_accuracy: close to 90}
  Section 2:
    headset_channels: 12
    headset_positions: [AF3, AF4, F3, F4, F7, F8, FC5, FC6, T7, T8, P7, P8, O1, O2]
    positions: [F3, F4, Fz, C3, C4, Cz, Pz, T3, T4, T5, T6]
    references: [T3, T4, T5, T6]
    channels: 7
    sampling_rate: 128
    transform_points: 1024
    window_seconds: 15
    smoothing_seconds: 15
    step_seconds: 1
    highest_frequency: 64
    frequency_step: 0.125
    bin_width: 0.5
    max_frequency: 18
    features: 252
    training_share: 80
    training_points: approximately 6000
    validation_points: approximately 1500
  Section 3:
    people: 5
    experiments_each: 7
    experiments: 35
    shortest_minutes: 35
    accuracy: 85 to 95
    four_electrodes: "> 85"
    three_electrodes: 80 to 85
    two_electrodes: 70 to 80
# Each is a function in the study's redrawn.py.
figures:
  experiments:
    paper: Tables 1 and 2
    title: Accuracy by person and experiment
    caption: >-
      A point is one experiment, and a line the printed average. Chance is 33 %.
