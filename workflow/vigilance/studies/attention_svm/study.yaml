title: Attention SVM
summary: Linear least-squares SVMs tell states of attention apart from a running spectrogram.
reference: >-
  Mishchenko and Kaya, "Detecting an operator's attention state in a continuous passive control
  task using a portable electroencephalographic brain-computer interface"
paper_protocol: random split of overlapping windows
within_person: >-
  The authors say themselves that their system "had to be trained or calibrated for each participant
  individually", and that its generic version failed.
# The model that stands for each evaluation at the top of the page.
headline: {paper: individual, blocked: individual, session: individual, subject: generic}
models:
  individual: trained on one person's own windows
  generic: trained on the windows of many people together
# What exhibits.py reads, besides the features, predictions.nc and scores.tsv.
results: [model.nc, weights.nc, elimination.tsv, window_sizes.tsv]
# Each is a function in exhibits.py. `paper` is the paper's number for it.
exhibits:
  spectrograms: {kind: figure, paper: Fig. 4, title: Spectrograms}
  individual_accuracy: {kind: table, paper: Table 1, title: Accuracy with individual training}
  generic_accuracy: {kind: table, paper: Table 2, title: Accuracy with generic training}
  weights: {kind: figure, paper: Fig. 5, title: Weights of the machines}
  electrodes: {kind: figure, paper: Fig. 6, title: Accuracy by number of electrodes}
  window_lengths: {kind: figure, title: Accuracy by window length}
assumptions:
  - >-
    A 15 s window has more samples than the paper's 1024-point transform, so the whole window is
    transformed, after its mean is taken out.
  - Windows and their running mean look backwards only. None spans a gap or a change of state.
  - Power is smoothed, then taken in dB, then standardised on the training windows.
  - The paper's states are equally frequent. Here, weights make them count equally in training.
  - A window is unclassified, and wrong, unless exactly one machine says yes.
# Sentences for the methods text, as Jinja templates over the settings.
methods:
  - >-
    Every {{ features.step }} s, the power spectrum of the last {{ features.window }} s was averaged
    into bins of {{ features.bin_width }} Hz up to {{ features.max_frequency }} Hz,
    {% if features.smoothing %}smoothed by a running mean of {{ features.smoothing }} s,{% endif %}
    taken in dB and standardised.
  - >-
    Linear least-squares SVMs (C = {{ model.c }}) each told one state from the rest
    {{- ", with the states weighted equally" if model.balance_states }}.
  - >-
    The paper's random split trains on {{ 100 * model.individual_train_share }} % of one person's
    windows, or on {{ 100 * model.generic_train_share }} % of everyone's.
