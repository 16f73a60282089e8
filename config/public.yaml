# Real, public recordings: about 90 MB, downloaded or copied from $VIGILANCE_MIRROR.
# Set this to true to take every person of each data set (about 470 MB).
all_subjects: false

datasets:
  eegmat:
    source: eegmat
    subjects: ["00", "01", "02", "03", "04", "05", "06", "07", "08", "09", "10", "11"]
    studies:
      attention_svm: {}

  fat-wake:
    source: fat-wake
    studies:
      attention_svm: {channels: all}

  muse-states:
    source: muse-states
    studies:
      attention_svm: {channels: all}

  eegmmidb:
    source: eegmmidb
    subjects: ["001", "003", "004"]
    studies:
      theta_threshold: {}

  # The same recordings without their blinks. The QC pages show what ICA took and what it left.
  eegmmidb-ica:
    source: eegmmidb
    subjects: ["001", "003", "004"]
    studies:
      theta_threshold: {ica: true}
