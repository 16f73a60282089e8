# The field's data sets, a few people of each. A dry run (-n) says how much it would download.
#   ./run --configfile config/benchmark.yaml
#   ./run --configfile config/benchmark.yaml --profile profiles/slurm
# Their tables have been tried with simulated signal, but the real signals have not: docs/data.md.
# Six people are the fewest with whom a score for a new person can reach 5 %.
# Set this to true to take every person of each data set.
all_subjects: false

datasets:
  driving:
    source: nm000275
    subjects: ["31", "35", "42", "48", "52", "54"]
    studies:
      attention_svm: {}
      calibrated: {}
      theta_threshold: {channels: [F7], model: {closed_state: drowsy}}
      eeg_eye_fusion: {}  # the EEG half, since there is no eye data

  sleep-deprivation:
    source: ds004902
    subjects: ["01", "02", "03", "08", "09", "10"]  # three in each order
    studies:
      attention_svm: {preprocess: {resample: 500}}  # three files may have 5000 Hz
      calibrated: {}

  oddball:
    source: ds003061
    subjects: ["001", "002", "003"]
    studies:
      fuzzy_erp:
        events:
          target: [oddball, oddball_with_reponse]
          nontarget: [standard, standard_with_reponse]

  sleep-stages:
    source: ds005555
    subjects: ["1", "2", "3", "4", "5", "6", "7"]  # seven nights of six people
    studies:
      attention_svm: {channels: all}
      calibrated: {}

  pupil:
    source: ds003690
    subjects: [AB4, AB9, AB10, AB13, AB15, AB16]
    studies:
      eeg_eye_fusion: {eye: {skip_minutes: 0}}  # the runs last only 8 min
      calibrated: {}
