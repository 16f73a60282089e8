# Numbers that the paper prints outside the tables of resources/published, by where they stand.
# All are read as text, so trailing zeros count. They are compared with, and never enter an analysis.
printed:
  Abstract: {delta_alone: 88.18, best_whole_scalp: 96.8, best_region: 97.4}
  Section II-A: {people: 9}
  Section II-C: {electrodes: 64, references: [M1, M2]}
  Section IV: {eeg_features: 62, eye_features: 6, fused_features: 6}
  Section V-A: {best_band: 92.0}
  Section V-B: {best_eye_feature: 71.8}
  Section V-C: {second_region: 96.9}
  Section VI:
    fusion_p: {Delta: < 0.01, Theta: < 0.01, Alpha: < 0.01, Beta: 0.06}
# Each is a function in the study's redrawn.py.
figures:
  fusion:
    paper: Fig. 7 and Table 5
    title: Fusion against each signal alone
    caption: >-
      Means and SDs from Tables 1, 2, 4 and 5 stand in for the paper's boxes, which would take
      each person's score. Chance is 50 %.
