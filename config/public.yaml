# Real, public recordings: about 110 MB, downloaded or copied from $VIGILANCE_MIRROR.
# Set this to true to take every person of each data set.
all_subjects: false

datasets:
  eegmat:
    source: eegmat
    subjects: ["00", "01", "02", "03", "04", "05", "06", "07", "08", "09", "10", "11"]
    studies:
      attention_svm: {}
      calibrated: {}
      eeg_eye_fusion: {}  # the EEG half, since there is no eye data

  fat-wake:
    source: fat-wake
    studies:
      attention_svm: {channels: all}
      calibrated: {}
      multimodal_alertness: {rating_scale: [1, 9]}  # EEG alone, against sleepiness ratings

  muse-states:
    source: muse-states
    studies:
      attention_svm: {channels: all}
      calibrated: {}

  eegmmidb:
    source: eegmmidb
    subjects: ["001", "003", "004"]
    studies:
      theta_threshold: {}
      attention_svm: {}
      calibrated: {}
      eeg_eye_fusion: {}

  # The same recordings without their blinks. The QC pages show what ICA took and what it left.
  eegmmidb-ica:
    source: eegmmidb
    subjects: ["001", "003", "004"]
    studies:
      theta_threshold: {ica: true}

  eeglab-attention:
    source: eeglab-attention
    studies:
      fuzzy_erp:
        channels: [Pz]
        preprocess: {notch: 60}
        events: {nontarget: null}
        blinks: {channel: Fpz}

  muse-p300:
    source: muse-p300
    studies:
      fuzzy_erp:
        channels: [TP9, TP10]
        preprocess: {highpass: 1, filter_type: fir, notch: 60}  # dry electrodes drift
        ica: false  # four channels are too few, so trials with a blink are dropped instead
        epochs: {reject_uv: 100}
        erp: {waveform: difference, p300: {polarity: negative}}
        blinks: {channel: TP9}
