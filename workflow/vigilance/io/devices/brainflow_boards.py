"""The columns of BrainFlow's boards. A test holds this table to the library's own descriptions."""

from typing import NamedTuple


class Board(NamedTuple):
    name: str  # one of the boards whose files look alike
    width: int
    rate: int  # by default
    eeg: range  # columns count from 0
    electrodes: str = ""  # only of headsets that leave no choice where to put them
    counter: int = 0
    time_is_last: bool = False

    @property
    def time(self) -> int:
        return self.width - (1 if self.time_is_last else 2)

    @property
    def marker(self) -> int:
        return self.width - (2 if self.time_is_last else 1)


_MUSE = "TP9 AF7 AF8 TP10"
BOARDS = (
    Board("CALLIBRI_ECG", 4, 125, range(0)),
    Board("CALLIBRI_EEG", 4, 250, range(1, 2)),
    Board("CALLIBRI_EMG", 4, 1000, range(0)),
    Board("GFORCE_DUAL", 5, 500, range(0)),
    Board("SYNCHRONI_TRIO_3_CHANNELS", 6, 250, range(1, 3)),
    Board("ENOPHONE", 7, 250, range(1, 5), "A2 A1 C4 C3"),
    Board("MUSE_2016", 7, 256, range(1, 5), _MUSE),
    Board("BRAINBIT_BLED", 8, 250, range(1, 5), "T3 T4 O1 O2"),
    Board("EXPLORE_4_CHAN", 8, 250, range(1, 5)),
    Board("MUSE_S_BLED", 8, 256, range(1, 5), _MUSE),
    Board("PIEEG", 11, 250, range(1, 9)),
    Board("SYNCHRONI_OCTO_8_CHANNELS", 11, 250, range(1, 8)),
    Board("MUSE_S_ATHENA", 11, 256, range(1, 5), _MUSE),
    Board("GFORCE_PRO", 11, 500, range(0)),
    Board("EMOTIBIT", 12, 25, range(0)),
    Board("BRAINBIT", 12, 250, range(1, 5), "T3 T4 O1 O2"),
    Board("NOTION_1", 12, 250, range(1, 9), "CP6 F6 C4 CP4 CP3 F5 C3 CP5"),
    Board("NOTION_2", 12, 250, range(1, 9), "CP5 F5 C3 CP3 CP6 F6 C4 CP4"),
    Board("EXPLORE_8_CHAN", 12, 250, range(1, 9)),
    Board("CROWN", 12, 256, range(1, 9), "CP3 C3 F5 PO3 PO4 F6 C4 CP4"),
    Board("NEUROPAWN_KNIGHT", 13, 125, range(1, 9)),
    Board("BIOLISTENER", 13, 500, range(1, 9)),
    Board("ANT_NEURO_EE_430", 14, 512, range(1, 9)),
    Board("ANT_NEURO_EE_410", 14, 2000, range(0)),
    Board("ANT_NEURO_EE_411", 14, 2000, range(1, 9)),
    Board("GANGLION", 15, 200, range(1, 5)),
    Board("AAVAA_V3", 17, 50, range(1, 9)),
    Board("BRAINALIVE", 17, 250, range(1, 9), time_is_last=True),
    Board("UNICORN", 19, 250, range(0, 8), "Fz C3 Cz C4 Pz PO7 Oz PO8", counter=15),
    Board("SHIMMER3", 20, 512, range(0)),
    Board("NEUROPAWN_KNIGHT_IMU", 22, 125, range(1, 9)),
    Board("ANT_NEURO_EE_213", 22, 2000, range(1, 17)),
    Board("ANT_NEURO_EE_221", 22, 16000, range(1, 17)),
    Board("CYTON", 24, 250, range(1, 9)),
    Board("CYTON_WIFI", 24, 1000, range(1, 9)),
    Board("NTL_WIFI", 25, 250, range(1, 9)),
    Board("GANGLION_WIFI", 25, 1600, range(1, 5)),
    Board("OB3000_24_CHANNELS", 27, 500, range(1, 24)),
    Board("GALEA", 29, 250, range(9, 25)),
    Board("CYTON_DAISY", 32, 125, range(1, 17)),
    Board("SYNTHETIC", 32, 250, range(1, 17)),
    Board("CYTON_DAISY_WIFI", 32, 1000, range(1, 17)),
    Board("ANT_NEURO_EE_511", 34, 4096, range(1, 25)),
    Board("FREEEEG32", 35, 512, range(1, 33)),
    Board("EXPLORE_PLUS_32_CHAN", 36, 250, range(1, 33)),
    Board("ANT_NEURO_EE_212", 38, 2000, range(1, 33)),
    Board("ANT_NEURO_EE_222", 38, 16000, range(1, 33)),
    Board("ANT_NEURO_EE_214", 62, 2000, range(1, 33)),
    Board("ANT_NEURO_EE_223", 62, 16000, range(1, 33)),
    Board("ANT_NEURO_EE_211", 70, 2000, range(1, 65)),
    Board("ANT_NEURO_EE_224", 70, 16000, range(1, 65)),
    Board("ANT_NEURO_EE_215", 94, 2000, range(1, 65)),
    Board("ANT_NEURO_EE_225", 94, 16000, range(1, 65)),
    Board("FREEEEG128", 131, 256, range(1, 129)),
)
