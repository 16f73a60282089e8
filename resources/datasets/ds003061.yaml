title: Auditory oddball with key presses
description: >-
  13 people, with closed eyes, press a key at each rare tone, in three runs of 13 min; 64 channels
  at 256 Hz. Its home is OpenNeuro, ds003061.
credit: Delorme 2020
licence: CC0
bids: true
url: https://s3.amazonaws.com/openneuro.org/ds003061/{file}
snapshot: {api: "https://openneuro.org/crn/graphql", id: ds003061, tag: 1.1.0}
# The tables spell it "reponse".
events:
  [stimulus, response, standard, standard_with_reponse, oddball, oddball_with_reponse, noise,
   noise_with_reponse]
states:
  oddball: {task: P300}
caveats:
  - The eyes are closed throughout, so what is counted as a blink is another movement of the eyes.
  - The runs are joined end to end, so time on task leaves out the rests between them.
