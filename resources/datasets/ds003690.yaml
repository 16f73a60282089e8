title: Cued reaction times with EEG and pupil size
description: >-
  75 young and older adults respond to a tone that follows a cue, in two runs of 8 min for each of
  two tasks; 61 channels and the right pupil at 500 Hz. Its home is OpenNeuro, ds003690.
credit: Ribeiro and Castelo-Branco 2019
licence: CC0
bids: true
url: https://s3.amazonaws.com/openneuro.org/ds003690/{file}
snapshot: {api: "https://openneuro.org/crn/graphql", id: ds003690, tag: 1.0.0}
montage: colin27_1005  # the tables give centimetres as millimetres, on axes of their own
events: [cue, go, no-go, button press, task start, task end]
trials: {stimulus: go, response: button press}
states:
  fast: {task: simpleRT, response: fast}
  slow: {task: simpleRT, response: slow}
caveats:
  - The pupil's size was kept, but not the gaze. People AB6 and AB38 have no pupil data.
  - A window before the target may hold the cue, which comes a varying time earlier.
