title: FAT-WAKE, fatigued and awake
description: Six people, fatigued and awake, about 15 min each; one channel at 256 Hz.
credit: The FAT-WAKE data set, github.com/YayueHou/FAT-WAKE
licence: No licence is stated
url: https://raw.githubusercontent.com/YayueHou/FAT-WAKE/93f102e01233ae557f8617ac8e6af1afe4aa03ff/FAT_WAK_data/FW_UMINDSLEEP/edfdata/{file}
download_mb: 0.5  # for each recording, on average
reader: vigilance.datasets.public.edf
size: {channels: 1, sampling_rate: 256, minutes: 20}
line_frequency: 50
events: [awake, fatigued]
states:
  awake: {task: awake}
  fatigued: {task: fatigued}
caveats:
  - By the file headers, each person's two states were recorded on different days.
# Karolinska Sleepiness Scale. The rows are named as the EDF files are.
ratings:
  file: FAK_WAKE_anno.csv
  url: https://raw.githubusercontent.com/YayueHou/FAT-WAKE/93f102e01233ae557f8617ac8e6af1afe4aa03ff/annotation/FAK_WAKE_anno.csv
  sha256: 1fe8f452d55d1eb2fcdf204d348cbd232e9be62571c68b0642658043711fc19e
extra_files:
  - "sub-{subject}/beh/sub-{subject}_task-rating_beh.tsv"
