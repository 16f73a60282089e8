title: Spatial cueing with a Muse headband
description: >-
  67 people tell the tilt of a target that follows a valid or an invalid cue, in one or two runs of
  one sitting; four channels at 256 Hz for 4 min, with the reaction times of the task's own logs.
credit: NeuroTechX, eeg-notebooks
licence: BSD-3-Clause
url: https://raw.githubusercontent.com/NeuroTechX/eeg-notebooks_v0.1/5ee39e4f91080937ead13c208a65089cbb13b7f6/data/visual/cueing/{file}
download_mb: 3.2  # for each recording, on average
reader: vigilance.datasets.public.muse_cueing
size: {channels: 5, sampling_rate: 256, minutes: 4}
line_frequency: 60
events: [cueing, cue, valid, invalid]
trials: {stimulus: [valid, invalid]}
states:
  fast: {response: fast}
  slow: {response: slow}
caveats:
  - Each recording starts during the instructions and ends before the task does, so some hold only a few trials.
  - The second runs of people 104 and 302 are left out. Their folders hold two attempts each, which may be of different people.
  - Two more people, 1304 and 1314, have logs and no EEG.
  - Responses are slower after an invalid cue, so slow trials have more of those.
  - A wrong key is a response too. Only the column correct of the events tables tells it from the right one.
