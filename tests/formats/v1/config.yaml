results_dir: results
seed: 0
all_subjects: false
strict: false
datasets:
  simulated-attention:
    subjects: all
    exclude:
      subjects: []
      recordings: []
      channels: []
    scale: 1
    source: simulated-attention
    studies:
      attention_svm:
        channels: [F3, F4, Fz, C3, C4, Cz, Pz]
        preprocess:
          montage: auto
          highpass: null
          lowpass: null
          filter_type: fir
          filter_order: 4
          notch: null
          reference: null
          resample: null
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: false}
        ica: {enabled: false, max_components: 30, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1
          step: null
          events: []
          offset: 0
          baseline: null
          reject_uv: null
          lowpass: null
          reference: null
        evaluation: {blocks: 5, max_subject_folds: 40, sham_state: null}
        features: {window: 15, step: 1, smoothing: 15, bin_width: 0.5, max_frequency: 18}
        model: {c: 1, balance_states: true, individual_train_share: 0.8, generic_train_share: 0.2}
        window_sizes: [1, 5, 15, 30, 60]
        elimination: true
      calibrated:
        channels: all
        preprocess:
          montage: auto
          highpass: null
          lowpass: null
          filter_type: fir
          filter_order: 4
          notch: null
          reference: null
          resample: null
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: false}
        ica: {enabled: false, max_components: 30, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1
          step: null
          events: []
          offset: 0
          baseline: null
          reject_uv: null
          lowpass: null
          reference: null
        evaluation: {blocks: 5, max_subject_folds: 40, sham_state: null}
        features:
          window: 10
          step: 2
          segment: 2
          bands:
          - [1, 4]
          - [4, 8]
          - [8, 13]
          - [13, 20]
          - [20, 30]
          - [30, 45]
        model:
          calibration: 30
          shrinkage: 0.05
          c: [1, 10, 30, 100, 300, 1000]
          inner_folds: 5
  simulated-theta:
    subjects: all
    exclude:
      subjects: []
      recordings: []
      channels: []
    scale: 1
    source: simulated-theta
    studies:
      theta_threshold:
        channels: [AF7]
        preprocess:
          montage: auto
          highpass: null
          lowpass: null
          filter_type: fir
          filter_order: 4
          notch: null
          reference: null
          resample: null
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: false}
        ica: {enabled: false, max_components: 30, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1
          step: null
          events: []
          offset: 0
          baseline: null
          reject_uv: null
          lowpass: null
          reference: null
        evaluation: {blocks: 5, max_subject_folds: 40, sham_state: null}
        features:
          window: 5
          band: [4, 8]
        model:
          closed_state: closed
          baseline: 30
          factor: 1.1
          factors: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2.0]
          conditions:
            instructed: {task: instructed}
            natural: {task: natural}
        window_sizes: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  simulated-mackworth:
    subjects: all
    exclude:
      subjects: []
      recordings: []
      channels: []
    scale: 1
    source: simulated-mackworth
    simulation: {minutes: 6}
    studies:
      fuzzy_erp:
        channels: [AF3, AF4, F3, F4, P7, P8, O1, O2]
        preprocess:
          montage: auto
          highpass: 0.1
          lowpass: 30
          filter_type: chebyshev
          filter_order: 3
          notch: 50
          reference: null
          resample: null
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: false}
        ica: {enabled: true, max_components: 30, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1.5
          step: null
          events: [target, nontarget]
          offset: -0.5
          baseline: [-0.2, 0]
          reject_uv: null
          lowpass: null
          reference: null
        evaluation: {blocks: 5, max_subject_folds: 40, sham_state: null}
        events: {target: target, nontarget: nontarget, response: response}
        segment: 60
        erp:
          waveform: target
          min_trials: 5
          n100:
            window: [0.07, 0.2]
            polarity: negative
          p300:
            window: [0.2, 0.7]
            polarity: positive
        blinks: {channel: AF3, method: paper}
        behaviour:
          window: [0.1, 1]
          lapse: 0.5
        model:
          system: null
          vigilance_levels: [1.5, 5, 8]
          accuracy_levels: [0.3, 0.5, 0.8]
  simulated-fusion:
    subjects: all
    exclude:
      subjects: []
      recordings: []
      channels: []
    scale: 1
    source: simulated-fusion
    studies:
      eeg_eye_fusion:
        channels: all
        preprocess:
          montage: auto
          highpass: 0.1
          lowpass: null
          filter_type: fir
          filter_order: 4
          notch: null
          reference: null
          resample: null
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: true}
        ica: {enabled: true, max_components: 8, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1.2
          step: 1
          events: []
          offset: 0
          baseline: null
          reject_uv: null
          lowpass: 40
          reference: average
        evaluation: {blocks: 3, max_subject_folds: 40, sham_state: null}
        features:
          bands:
            delta: [0.5, 4]
            theta: [4, 8]
            alpha: [8, 13]
            beta: [13, 30]
        eye:
          enabled: true
          skip_minutes: 2
          events: tracker
          max_residual: 0.005
          screen: null
          thresholds: {saccade_velocity: 30, saccade_amplitude: 0.1, saccade_onset: 0.004,
            saccade_offset: 0.2, blink_samples: 3, blink_margin: 0.1, merge_fixations: 1.0}
        model:
          states: [alert, decrement]
          regions:
            right_frontal: [Fp2, AF2, AF4, AF6, AF8, AF10, F2, F4, F6, F8, F10]
            left_frontal: [Fp1, AF1, AF3, AF5, AF7, AF9, F1, F3, F5, F7, F9]
            right_temporal: [FT8, FT10, T8, T10, TP8, TP10]
            left_temporal: [FT7, FT9, T7, T9, TP7, TP9]
            right_central: [FC2, FC4, FC6, C2, C4, C6, CP2, CP4, CP6]
            left_central: [FC1, FC3, FC5, C1, C3, C5, CP1, CP3, CP5]
            right_parietal: [P2, P4, P6, P8, P10]
            left_parietal: [P1, P3, P5, P7, P9]
            right_occipital: [PO2, PO4, PO6, PO8, PO10, O2]
            left_occipital: [PO1, PO3, PO5, PO7, PO9, O1]
          c: 1
          folds: 5
          inner_folds: 2
          max_training_windows: 1000
  simulated-alertness:
    subjects: all
    exclude:
      subjects: []
      recordings: []
      channels: []
    scale: 1
    source: simulated-alertness
    studies:
      multimodal_alertness:
        channels: all
        preprocess:
          montage: auto
          highpass: 0.5
          lowpass: 30
          filter_type: fir
          filter_order: 4
          notch: null
          reference: null
          resample: 256
          bad_channels: {flat_uv: 0.2, railed_share: 0.05, noisy_factor: 5, spike_uv: 5000,
            interpolate: false}
        ica: {enabled: false, max_components: 30, eye_threshold: 0.4, muscle_threshold: 0.8,
          overrides: null}
        epochs:
          length: 1
          step: null
          events: []
          offset: 0
          baseline: null
          reject_uv: null
          lowpass: null
          reference: null
        evaluation: {blocks: 5, max_subject_folds: 40, sham_state: null}
        stages: events
        features: {window: 4, wavelet: db4, artefact_threshold: 3}
        video: {view: auto, eye: left, frame_rate: null, corners: null, gamma: null,
          glint_radius: 3, min_frame_rate: 100, min_velocity: 0.5, min_amplitude: 0.03}
        speech: {frame: 0.03, step: 0.005, singular_values: 5, mfccs: 13}
        rating_scale: [0, 10]
        metric:
          weights: {alpha: 0.6, psv: 0.25, vur: 0.15}
          rescale: stage
