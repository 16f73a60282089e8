# Numbers that the paper prints outside the tables of resources/published, by where they stand.
# All are read as text, so trailing zeros count. They are compared with, and never enter an analysis.
printed:
  Section II-A:
    people: 30
    age: 25.16
    age_sd: 5.78
    women: [6, 23.67, 4.61]  # count, mean age and SD
    men: [24, 25.36, 5.98]
  Section II-D: {stages: 15, finished: 21, recorded_khz: 16}
  Section III-A: {alpha_top_first: 14, alpha_top_later: 13}
  Section III-C: {captured_khz: 20}
  Eq. 24: {weights: [0.6, 0.25, 0.15]}
  Section IV-B:
    positive_with_psv: [SRT, VRT]
    falling: [PSV, VUR]  # as alertness falls; "the remaining measures increase"
  Table V: {df_between: 7, df_within: 112, alpha: 0.1, critical_df: [2, 15]}
# Each is a function in the study's redrawn.py.
figures:
  correlations:
    paper: Tables III and IV
    title: Correlations, and R² beside them
    caption: >-
      With one predictor R² is the square of r, so the points should lie on the line.
