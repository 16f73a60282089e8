title: Sustained attention in a driving simulator
description: >-
  27 people steer back after lane departures, in 62 drives of 82 h in all; 30 scalp channels at
  500 Hz. Its home is NEMAR, nm000275.
credit: Cao, Chuang, King and Lin 2019
licence: CC BY 4.0
bids: true
url: https://data.nemar.org/nm000275/v1.0.0/{file}
# The car's position is no EEG and gives the label away. A1 and A2 are the mastoid references.
excluded_channels: [vehicle_position, vehicle position, A1, A2]
events:
  [deviation_onset_left, deviation_onset_right, response_onset, response_offset,
   "251", "252", "253", "254"]
trials: {stimulus: [251, 252], response: 253, rule: driving}
states:
  alert: {response: fast}
  drowsy: {response: slow}
caveats:
  - >-
    The first drives of people 04 and 05 have the same events and length, so they may be one
    recording. If both are analysed, list one under `exclude.recordings`.
  - Many drives have few trials of one state.
  - The electrodes' positions are a template's.
