title: Pipelines
summary: >-
  Scikit-learn classifiers, your own or two baselines, each cross-validated on the same windows.
sham_evaluation: subject
models: {}  # the config names them, and exhibits.py makes each the headline in turn
results: []
exhibits:
  every_model: {kind: table, title: Every model}
assumptions:
  - A model is trained anew in each fold, and is told nothing of a new person.
  - Classes reach it as whole numbers from 0, in the order of the states.
  - Whatever it tunes, it tunes within its training windows. Choosing among models by these scores
    makes the winner's optimistic.
methods:
  - >-
    {% for name, source in models.items() %}The model "{{ name }}"
    {% if source == "band_power" %}was a logistic regression on the standardised logarithm of each
    channel's power at 1-4, 4-8, 8-13 and 13-30 Hz (Welch's method).
    {% elif source == "tangent_space" %}was a logistic regression on shrunk covariance matrices, in
    the tangent space at the training windows' log-Euclidean mean (pyRiemann).
    {% else %}was given as {{ source }}.
    {% endif %}{% endfor %}
  - Each was fitted to the training windows alone {{ cite("scikit-learn") }}.
