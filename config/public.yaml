# Real, public recordings: about 290 MB, downloaded or copied from $VIGILANCE_MIRROR.
# Set this to true to take every person of each data set.
all_subjects: false

datasets:
  eegmat:
    source: eegmat
    subjects: ["00", "01", "02", "03", "04", "05", "06", "07", "08", "09", "10", "11"]
    studies:
      attention_svm: {}
      calibrated: {}
      pipelines: {}  # two baselines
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

  # Vigilance by behaviour: the signal before each person's slowest third of responses against
  # that before their fastest third.
  muse-cueing:
    source: muse-cueing
    subjects: &cueing_people
      ["101", "102", "103", "104", "105", "106", "108", "109", "110", "111", "112", "202", "203",
       "204", "205", "207", "208", "209", "210", "211", "301", "302", "303", "304", "305", "306",
       "307", "308", "309"]
    studies:
      attention_svm: {channels: all, window_sizes: [1, 5]}
      calibrated: {}
      theta_threshold: {}
      eeg_eye_fusion: {ica: false}
      pipelines: {}
      multimodal_alertness: {}
      fuzzy_erp:
        channels: [TP9, TP10]
        preprocess: {highpass: 1, filter_type: fir, notch: 60}
        ica: false
        events: {target: [valid, invalid], nontarget: null}
        segment: 30  # the task fills two or three minutes of a run
        blinks: {channel: TP9}

  # The task's first minute against the recording's last, in the longer of the two runs.
  muse-cueing-time:
    source: muse-cueing
    subjects: *cueing_people
    exclude: {subjects: ["301"]}  # recorded for two minutes only
    states:
      early: {run: 2, around: cue, minutes: [0, 1]}
      late: {run: 2, minutes: [-1, null]}
    studies:
      attention_svm: {channels: all, window_sizes: [1, 5]}
      calibrated: {}
      pipelines: {}
