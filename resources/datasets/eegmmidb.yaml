title: EEG motor movement/imagery, baseline runs
description: 109 people with eyes open and eyes closed, 1 min each; 64 channels at 160 Hz, uncleaned.
credit: Schalk et al. 2004, PhysioNet
licence: ODC-By 1.0
url: https://physionet.org/files/eegmmidb/1.0.0/S{subject}/{file}
download_mb: 1.3  # for each recording, on average
reader: vigilance.datasets.public.edf
size: {channels: 64, sampling_rate: 160, minutes: 1.1}
line_frequency: 60
runs: {R01.edf: eyesopen, R02.edf: eyesclosed}  # the files and checksums come from MNE
events: [eyesopen, eyesclosed]
states:
  closed: {task: eyesclosed}
  open: {task: eyesopen}
caveats:
  - Each state lasts one minute, so a person's score rests on few windows.
