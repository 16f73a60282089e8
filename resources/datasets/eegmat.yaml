title: EEG during mental arithmetic
description: >-
  36 people at rest (3 min) and doing serial subtraction (1 min); 19 channels at 500 Hz.
  Its home is physionet.org/content/eegmat.
credit: Zyma et al. 2019, PhysioNet
licence: ODC-By 1.0
url: https://raw.githubusercontent.com/manel79/EEG-arithmetic-task-Manel-Mestre/43ef735c37e29b2f24a4cfdda91d8066a44761e9/data/{file}
download_mb: 2.6  # for each recording, on average
reader: vigilance.datasets.public.edf
size: {channels: 21, sampling_rate: 500, minutes: 3.2}
line_frequency: 50
events: [rest, arithmetic]
states:
  rest: {task: rest}
  arithmetic: {task: arithmetic}
caveats:
  - The states are rest and mental load, which stand in for levels of attention.
  - The authors of the data set have already cleaned it with ICA.
