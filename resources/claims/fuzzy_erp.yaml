# Numbers that the paper prints outside the tables of resources/published, by where they stand.
# All are read as text, so trailing zeros count. They are compared with, and never enter an analysis.
printed:
  Section 2.1: {people: 10}
  Section 2.3: {seconds_per_trial: 1}
  Section 2.4: {first_minutes: 20, first_trials: 1200, second_minutes: 10, second_trials: 600}
  Section 2.7: {rules: 48}
  Table 1: {p300_medium: "[2.5 10]", blink_normal: "[2.5 7]", p300_range: 0 to 20}
  Section 3.1:
    vigor: 74.8
    affect: 52.825
    workload: 12.09
    vigor_sd: 0.86
    affect_sd: 0.89
    workload_sd: 1.69
    anova_p: < 0.05
    mood_t: 3.33
    mood_p: 0.009
    items:  # mean and SD
      vigor:
        alert: [6.750, 1.620]
        effort: [3.050, 1.499]
        weary: [2.700, 1.418]
        sleepy: [2.100, 1.524]
      affect:
        happy: [7.450, 1.212]
        calm: [6.900, 2.234]
        sad: [2.200, 1.549]
        tense: [1.900, 1.912]
      workload:
        mental_demand: [14.000, 2.981]
        physical_demand: [6.76, 4.86]
        temporal_demand: [10.22, 4.05]
        performance: [13.80, 3.38]
        effort: [10.88, 3.26]
        frustration: [7.06, 3.91]
    tukey_p:
      vigor:
        alert - effort: < 0.001
        alert - weary: < 0.001
        alert - sleepy: < 0.001
      affect:
        happy - sad: < 0.001
        happy - tense: < 0.001
        calm - sad: < 0.001
        calm - tense: < 0.001
      workload:
        mental_demand - physical_demand: < 0.001
        mental_demand - frustration: < 0.002
        physical_demand - performance: < 0.002
        performance - frustration: < 0.003
  Section 3.5:
    agreement: 95
    accuracy_bands: {very low: 0 to 30, low: 30 to 50, moderate: 50 to 80, high: 80 to 100}
  Section 4:
    level_falls: [P3, P4, P9]
    level_rises: [P6, P8]
    long_latency: P5  # the person whose P300 latency is called "quite high"
# Each is a function in the study's redrawn.py.
figures:
  vigor_and_affect:
    paper: Fig. 10
    title: Differences between the GVA items
    caption: >-
      Tukey's simultaneous 95 % intervals, from the means and SDs in Section 3.1. One that
      excludes 0 is blue.
  workload:
    paper: Fig. 12
    title: Differences between the NASA-TLX items
    caption: >-
      As for the GVA items.
  task_accuracy:
    paper: Fig. 16 and Table 6
    title: Task accuracy, and vigilance beside it
    caption: >-
      The values of Table 6. The dotted line is where the band of high accuracy begins.
