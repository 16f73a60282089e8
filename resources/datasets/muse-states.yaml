title: Mental states with a Muse headband
description: >-
  Four people concentrating, neutral and relaxed, twice for up to 1 min each; four channels at
  256 Hz.
credit: Bird et al. 2018
licence: No licence is stated
url: https://raw.githubusercontent.com/jordan-bird/eeg-feature-generation/368947ac49ff4e9381e81020a6a04cecc4898783/dataset/original_data/{file}
download_mb: 0.7  # for each recording, on average
reader: vigilance.datasets.public.muse_states
size: {channels: 5, sampling_rate: 256, minutes: 1}
line_frequency: 50
events: [concentrating, neutral, relaxed]
states:
  concentrating: {task: concentrating}
  neutral: {task: neutral}
  relaxed: {task: relaxed}
caveats:
  - >-
    By their timestamps, the two recordings of a state lie within an hour of each other, so they
    count as runs and not as sessions. Three people concentrated on another day than they rested.
