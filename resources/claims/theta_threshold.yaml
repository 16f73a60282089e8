# Numbers that the paper prints outside the tables of resources/published, by where they stand.
# All are read as text, so trailing zeros count. They are compared with, and never enter an analysis.
printed:
  Section 3.2: {window_seconds: 5, baseline_seconds: 30, baseline_windows: 6, scored_seconds: 150, factor: 1.1}
  Section 4:
    instructed: 88
    natural: 91
    p: 0.098
    instructed_errors: "> 20"
    natural_errors: around 11
    error_ratio: 0.5  # "half"
# Each is a function in the study's redrawn.py.
figures:
  sessions:
    paper: Table 1
    title: Accuracy by session
    caption: >-
      Each session under both conditions. These pairs give the paper's t test.
