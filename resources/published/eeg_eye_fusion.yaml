# Numbers as the paper prints them. They are compared with, and never enter an analysis.
headline:
  value: 0.968
  chance: 0.5
  band: delta
  source: Table 4, delta power of the whole scalp fused with the eye features
# Takes its place for a data set without eye tracking.
eeg_headline:
  value: 0.92
  chance: 0.5
  band: beta
  source: Table 1, beta power of the whole scalp alone
# By exhibit; the first row is the header.
tables:
  band_scores:
    - [Measure, Delta, Theta, Alpha, Beta]
    - [Accuracy, 88.1±8.5%, 81.4±11.2%, 81.5±12.1%, 92.0±7.3%]
    - [Sensitivity, 86.8±10.3%, 80.1±11.7%, 80.9±13.0%, 91.7±8.0%]
    - [Specificity, 89.5±7.5%, 82.7±11.3%, 82.2±11.6%, 92.2±7.1%]
  eye_scores:
    - [Feature, Accuracy, Sensitivity, Specificity]
    # Our copy of the paper has lost one cell of this row.
    - [All features, 76.8±8.4%, 76.4±11.2%, –]
    - [Fixation duration, 60.9±11.6%, 57.0±12.2%, 64.7±12.5%]
    - [Pupil size, 71.8±13.0%, 68.1±15.5%, 75.4±10.9%]
    - [Saccade duration, 58.8±10.5%, 54.1±11.9%, 63.4±13.1%]
    - [Saccade amplitude, 57.5±9.6%, 56.3±10.9%, 58.8±9.9%]
    - [Saccade velocity, 59.3±8.8%, 57.3±13.2%, 61.3±10.3%]
    - [Blink duration, 56.5±3.1%, 48.9±27.4%, 64.1±26.5%]
  region_correlations:
    - [Region, Delta, Theta, Alpha, Beta]
    - [Right frontal, "0.4361", "0.4537", "0.4381", "0.4500"]
    - [Left frontal, "0.4359", "0.4341", "0.4506", "0.4688"]
    - [Right temporal, "0.4192", "0.4914", "0.4377", "0.4797"]
    - [Left temporal, "0.4418", "0.4197", "0.4397", "0.4593"]
    - [Right central, "0.5028", "0.5309", "0.4870", "0.5274"]
    - [Left central, "0.5220", "0.5159", "0.5260", "0.5227"]
    - [Right parietal, "0.4206", "0.4408", "0.4522", "0.4649"]
    - [Left parietal, "0.3958", "0.4006", "0.4348", "0.4645"]
    - [Right occipital, "0.4129", "0.4417", "0.4471", "0.4610"]
    - [Left occipital, "0.4290", "0.4071", "0.3953", "0.4258"]
  fusion_scores:
    - [Measure, Delta, Theta, Alpha, Beta]
    - [Accuracy, 96.8±0.6%, 96.1±1.1%, 96.3±1.1%, 96.8±1.1%]
    - [Sensitivity, 97.3±1.0%, 97.0±1.2%, 97.0±1.1%, 97.2±1.0%]
    - [Specificity, 96.3±0.9%, 95.2±1.3%, 95.7±1.6%, 96.4±1.2%]
  region_scores:
    - [Region, Measure, Delta, Theta, Alpha, Beta]
    - [Right frontal, Accuracy, 96.6±1.3, 96.4±1.3, 96.9±1.1, 96.9±1.1]
    - ["", Sensitivity, 97.2±1.1, 96.8±1.1, 97.4±1.1, 97.4±1.2]
    - ["", Specificity, 96.0±1.6, 95.9±1.8, 96.3±1.3, 96.3±1.3]
    - [Left frontal, Accuracy, 96.9±1.5, 95.5±1.3, 96.4±1.0, 96.7±1.6]
    - ["", Sensitivity, 97.5±1.4, 96.2±1.8, 97.4±0.8, 97.6±1.6]
    - ["", Specificity, 96.2±1.9, 94.8±1.5, 95.4±1.5, 95.8±2.2]
    - [Right temporal, Accuracy, 93.4±2.5, 92.8±2.9, 92.4±3.2, 94.8±2.2]
    - ["", Sensitivity, 95.2±2.2, 94.1±2.0, 94.5±2.5, 96.7±1.7]
    - ["", Specificity, 91.7±3.02, 91.5±3.1, 90.4±4.4, 92.8±3.0]
    - [Left temporal, Accuracy, 93.7±3.0, 92.6±2.2, 93.3±1.7, 94.9±3.2]
    - ["", Sensitivity, 95.5±2.0, 94.5±1.8, 95.3±1.6, 96.4±2.2]
    - ["", Specificity, 91.0±4.4, 90.8±2.8, 91.3±2.6, 93.4±4.4]
    - [Right central, Accuracy, 96.2±1.3, 96.6±1.4, 96.5±1.49, 97.4±1.3]
    - ["", Sensitivity, 97.2±1.1, 97.0±1.3, 97.5±1.1, 97.9±1.4]
    - ["", Specificity, 95.2±1.8, 96.2±1.8, 95.4±2.0, 96.9±1.3]
    - [Left central, Accuracy, 96.7±1.1, 95.6±1.5, 96.8±1.2, 97.2±1.3]
    - ["", Sensitivity, 97.7±1.0, 96.4±1.3, 97.6±1.1, 97.8±0.9]
    - ["", Specificity, 95.7±1.7, 94.8±2.1, 96.0±1.4, 95.5±2.0]
    - [Right parietal, Accuracy, 94.8±2.5, 95.0±1.8, 95.5±1.9, 96.7±2.1]
    - ["", Sensitivity, 96.2±2.0, 96.1±1.8, 96.8±1.4, 97.7±1.3]
    - ["", Specificity, 93.4±3.5, 94.0±1.9, 94.2±2.6, 95.8±3.1]
    - [Left parietal, Accuracy, 94.2±2.3, 94.7±2.2, 95.3±2.4, 96.0±2.2]
    - ["", Sensitivity, 95.7±2.0, 96.0±1.9, 96.6±1.9, 97.1±1.8]
    - ["", Specificity, 92.6±3.0, 93.3±2.8, 93.9±3.0, 95.0±3.0]
    - [Right occipital, Accuracy, 93.1±2.6, 93.6±2.4, 93.0±3.5, 93.9±3.1]
    - ["", Sensitivity, 94.8±2.2, 95.0±2.3, 95.5±2.4, 95.4±2.1]
    - ["", Specificity, 91.5±3.3, 92.3±3.2, 90.5±4.8, 92.4±4.2]
    - [Left occipital, Accuracy, 93.2±2.5, 92.3±2.6, 92.4±3.3, 93.1±3.0]
    - ["", Sensitivity, 95.1±2.0, 94.4±2.0, 95.0±3.3, 95.3±2.0]
    - ["", Specificity, 91.3±3.3, 90.3±3.3, 89.8±4.3, 90.8±4.3]
