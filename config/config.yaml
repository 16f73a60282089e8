# The demo: simulated recordings, so it needs no network. config/README.md explains every option.
# In a config of your own, each top-level key replaces the one here.
results_dir: results
seed: 0

datasets:
  simulated-attention:
    source: simulated-attention
    studies:
      attention_svm: {}
      calibrated: {}

  simulated-theta:
    source: simulated-theta
    simulation: {people: 6}  # its states come and go, and these are enough people for a test
    studies:
      theta_threshold:
        model:
          conditions:
            instructed: {task: instructed}
            natural: {task: natural}

  simulated-mackworth:
    source: simulated-mackworth
    simulation: {minutes: 6}  # the paper has 20, in segments of 120 s
    studies:
      fuzzy_erp: {segment: 60}

  simulated-fusion:
    source: simulated-fusion
    studies:
      # Fewer components and folds than the paper's settings, to keep the demo quick.
      eeg_eye_fusion: {ica: {max_components: 8}, model: {folds: 5}, evaluation: {blocks: 3}}

  simulated-alertness:
    source: simulated-alertness
    studies:
      multimodal_alertness: {}
