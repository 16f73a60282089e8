"""What labs and devices call the channels that are not EEG. Light: planning uses this."""

import re

_SIDE = r"(l|r|left|right|h|v|u|d|up|down|upper|lower|top|bottom|above|below|hor\w*|ver\w*)?"
_AXIS = r"[xyzw]?"

# Each is tried on a name in lower case, without spaces and punctuation. The first that fits wins.
_KINDS = {
    "stim": [
        r"(hardware|digital|ttl)?(markers?|mrk|mkr|trig(ger)?s?|trg|stim(ulus)?|sti|events?|status"
        r"|annotations?|ttl)(channel|chan|codes?|id|value|hardware|in|input|line)?\d*",
    ],
    "eog": [
        r".*eog.*|.*oculogra.*",
        rf"{_SIDE}([hv]eo|eyes?){_SIDE}\d*|blinks?",
        r"[lr]oc([am][12]|[lr]oc|ref)?|(lo|io|so)[12z]|[lr](io|so|hoc)|.*canth(us|i).*",
    ],
    "ecg": [r".*e[ck]g.*|.*cardiogra.*"],
    "emg": [
        r".*emg.*|.*myogra.*",
        rf"{_SIDE}(chin|submental|masseter|zygo|corrugator|orbicularis|tibial).*",
        rf"{_SIDE}(leg|arm){_SIDE}\d*|[lr]at\d?",
    ],
    "misc": [
        # Spare inputs
        r"(left|right)?aux.*|(bip|erg|ergo|ana|analog|adc|dc|din|dig|digital|misc|other)\d+",
        r"(analog|digital)(in|input|channel).*|adc(status|sequence).*|ext|cm|cms|drl|gnd|ground",
        r"(eeg)?(a1a2|a2a1)|unnamed\d*",
        # Skin, breath, blood and warmth
        r".*gsr.*|(eda|scr|scl)(raw)?\d*|(skin|electroderm|galvanic).*",
        r"(resp|breath|airflow|nasal|oronasal|cannula|thor|chest|abdo|snor|effort|cpap).*",
        r"(rsp|abd|flow|belt|ptaf|(et)?co2)\d*",
        r".*(spo2|sao2|ppg|plet).*|(pulse|heart|oxim|optics|blood).*|(hr|hrv|bpm|bvp|ibi)\d*",
        r"temp(erature)?(raw|[cf])?\d*|therm.*",
        # Movement and gaze
        rf"(acc|gyr|imu|quaternion|motion|orientation).*|mag([xyz]|net).*|{_AXIS}(acc|gyr).*",
        rf"[xyz]dir|roll|pitch|yaw|body.*|position|{_SIDE}(gaze|pupil).*",
        # What the room does
        r"photic|photo(diode|sensor|cell).*|(diode|light|lux|audio|sound|mic|microphone)\d*",
        r"(button|joystick|force|sync).*",
        # Counters and clocks
        r".*counter.*|.*timestamps?.*|time(s|ms|us|sec|seconds|offset|\d+hz)?|.*clock.*",
        r"(unix|lsl|system|device|elapsed|date)time.*|date|elapsed|(milli)?seconds",
        r"(sample|packet|package|row|frame|seq|sequence)(index|idx|number|num|no|nr|id|count)?s?",
        r"index|count|id|samplingrate|sfreq",
        r"(subject|participant|session|trial|epoch|block|run)(id|number)?",
        # The device's own state
        r"batt.*|interpolated?|(raw)?[ce]q.*|validation.*|rssi|impedance.*|(signal)?quality.*",
    ],
}
_PATTERNS = {kind: re.compile("|".join(patterns)) for kind, patterns in _KINDS.items()}


def sensor_type(name: str) -> str | None:
    """MNE's type, if the name is one of these."""
    bare = re.sub(r"[\W_]+", "", name.casefold())
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), None)
