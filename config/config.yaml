# The demo: simulated recordings, so it needs no network. config/README.md explains every option.
# In a config of your own, each top-level key replaces the one here.
results_dir: results
seed: 0

datasets:
  simulated-attention:
    source: simulated-attention
    studies:
      attention_svm: {}

  simulated-theta:
    source: simulated-theta
    studies:
      theta_threshold:
        model:
          conditions:
            instructed: {task: instructed}
            natural: {task: natural}
