title: Bitbrain Open Access Sleep
description: >-
  128 nights of 100 people, with polysomnography (6 EEG channels) and a headband at once, at
  256 Hz. Three experts scored the stages. Its home is OpenNeuro, ds005555.
credit: López-Larraz et al.
licence: CC0
bids: true
url: https://s3.amazonaws.com/openneuro.org/ds005555/{file}
snapshot: {api: "https://openneuro.org/crn/graphql", id: ds005555, tag: 1.1.0}
person: pid  # each sub- is a night
# The tables give all of these the type EEG.
excluded_channels:
  [PSG_EOG, PSG_EOGL, PSG_EOGR, PSG_EMG, PSG_THER, PSG_THOR, PSG_ABD, PSG_CAN]
states:
  awake: {acq: psg, where: {stage_hum: 0}}
  drowsy: {acq: psg, where: {stage_hum: 1}}
caveats:
  - Wake and N1 come from the whole night, and not from falling asleep alone.
  - The experts scored the stages from this same EEG.
