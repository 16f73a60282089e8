# What a methods text can cite: `short` stands in the text, and `text` in the list of references.
autoreject:
  short: Jas et al., 2017
  text: >-
    Jas, Engemann, Bekhti, Raimondo and Gramfort (2017), "Autoreject: Automated artifact rejection
    for MEG and EEG data", NeuroImage 159, 417-429
eeg-bids:
  short: Pernet et al., 2019
  text: >-
    Pernet et al. (2019), "EEG-BIDS, an extension to the brain imaging data structure for
    electroencephalography", Scientific Data 6, 103, doi:10.1038/s41597-019-0104-8
holm:
  short: Holm, 1979
  text: >-
    Holm (1979), "A simple sequentially rejective multiple test procedure", Scandinavian Journal of
    Statistics 6(2), 65-70
iclabel:
  short: Pion-Tonachini et al., 2019
  text: >-
    Pion-Tonachini, Kreutz-Delgado and Makeig (2019), "ICLabel: An automated electroencephalographic
    independent component classifier, dataset, and website", NeuroImage 198, 181-197,
    doi:10.1016/j.neuroimage.2019.05.026
mne-icalabel:
  short: Li et al., 2022
  text: >-
    Li, Feitelberg, Saini, Höchenberger and Scheltienne (2022), "MNE-ICALabel: Automatically
    annotating ICA components with ICLabel in Python", Journal of Open Source Software 7(76), 4484,
    doi:10.21105/joss.04484
mne:
  short: Gramfort et al., 2013
  text: >-
    Gramfort et al. (2013), "MEG and EEG data analysis with MNE-Python", Frontiers in Neuroscience
    7, 267, doi:10.3389/fnins.2013.00267
picard:
  short: Ablin et al., 2018
  text: >-
    Ablin, Cardoso and Gramfort (2018), "Faster independent component analysis by preconditioning
    with Hessian approximations", IEEE Transactions on Signal Processing, arXiv:1706.08171
pywavelets:
  short: Lee et al., 2019
  text: >-
    Lee et al. (2019), "PyWavelets: A Python package for wavelet analysis", Journal of Open Source
    Software 4(36), 1237, doi:10.21105/joss.01237
scikit-learn:
  short: Pedregosa et al., 2011
  text: >-
    Pedregosa et al. (2011), "Scikit-learn: Machine learning in Python", Journal of Machine Learning
    Research 12, 2825-2830
snakemake:
  short: Mölder et al., 2021
  text: >-
    Mölder et al. (2021), "Sustainable data analysis with Snakemake", F1000Research 10, 33,
    doi:10.12688/f1000research.29032.2
