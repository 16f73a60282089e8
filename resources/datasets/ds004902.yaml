title: Rest after normal sleep and after none
description: >-
  71 people rest with open eyes for 5 min, after normal sleep and after a night without;
  61 channels. Its home is OpenNeuro, ds004902.
credit: Xiang, Fan, Bai, Lv and Lei 2024
licence: CC0
bids: true
url: https://s3.amazonaws.com/openneuro.org/ds004902/{file}
snapshot: {api: "https://openneuro.org/crn/graphql", id: ds004902, tag: 1.0.8}
# Session 1 is always normal sleep, whichever came first. This column of participants.tsv says which.
counterbalanced_by: SessionOrder
states:
  rested: {session: "1", task: eyesopen}
  deprived: {session: "2", task: eyesopen}
caveats:
  - >-
    Three sidecars (session 2 of people 39, 43 and 44) say 5000 Hz where the others say 500.
    The rate in each signal file's own header is used.
