title: Visual oddball with a Muse headband
description: >-
  Two people watch pictures, of which about one in six is a target, in five or six runs of 2 min;
  four channels at 256 Hz.
credit: Alexandre Barachant, NeuroTechX
licence: BSD-3-Clause
url: https://raw.githubusercontent.com/NeuroTechX/eeg-notebooks_v0.1/5ee39e4f91080937ead13c208a65089cbb13b7f6/data/visual/P300/{file}
download_mb: 1.6  # for each recording, on average
reader: vigilance.datasets.public.muse_p300
size: {channels: 5, sampling_rate: 256, minutes: 2.1}
line_frequency: 60
events: [oddball, target, nontarget]
states:
  oddball: {task: oddball}
caveats:
  - The Muse's reference is on the forehead, so the P300 is negative at TP9 and TP10.
  - The runs are joined end to end, so time on task leaves out the rests between them.
