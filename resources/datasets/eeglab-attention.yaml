title: EEGLAB's sample recording of visual attention
description: >-
  One person presses a key at each of 80 targets, for 4 min; 30 EEG and 2 EOG channels at 128 Hz.
credit: Swartz Center for Computational Neuroscience (SCCN), EEGLAB sample data
licence: No licence is stated for the data
url: https://raw.githubusercontent.com/sccn/eeglab/94b8557aa27484c4e2cb4775315802d420b93f32/sample_data/{file}
download_mb: 4.3  # for each recording, on average
reader: vigilance.datasets.public.eeglab_attention
size: {channels: 32, sampling_rate: 128, minutes: 4}
line_frequency: 60
events: [attention, target, response]
states:
  attention: {task: attention}
caveats:
  - The file marks no non-targets, so accuracy is the share of targets that were answered.
  - One person and four minutes show that peaks are found. They cannot show a decline of vigilance.
