"""Find saccades and blinks in gaze, with thresholds that follow the recording's noise."""

import numpy as np
from scipy.ndimage import median_filter

from vigilance.features.gaze_motion import bridged, runs, velocity

P = dict(reach=0.004, med=0.004, base=0.15, noise=1.0, floor=25, k=5, on=15, onk=2, onf=0.08, off=10, offk=1, offf=0.05,
  pso=0.04, amp=0.2, mind=0.008, bgap=0.02, bmin=0.02, bk=2.5, dip=0.3, ampk=0.0, psof=0.7, bfl=12)


def _median(x, seconds, sfreq):
    return median_filter(x, 2 * round(seconds * sfreq / 2) + 1, mode="reflect")


def label_movements(gaze: np.ndarray, sfreq: float, longest_blink: float) -> np.ndarray:
    lost = np.isnan(gaze[0])
    n = len(lost)
    pos = np.array([_median(a, P["med"], sfreq) for a in bridged(gaze)])
    v = velocity(pos, sfreq, P["reach"])
    raw_speed = np.hypot(*v)
    v = v - [_median(a, P["base"] * 2, sfreq) for a in v]
    speed = np.hypot(*v)
    seen = np.flatnonzero(~lost)
    noise = np.interp(np.arange(n), seen, _median(speed[seen], P["noise"], sfreq))
    labels = np.full(n, "fixation", "U8")
    moving = lost | (raw_speed > np.maximum(P["bfl"], P["bk"] * noise))
    for a, b in runs(~moving):
        if b - a < P["bgap"] * sfreq and a > 0 and b < n:
            moving[a:b] = True
    for a, b in runs(moving):
        if lost[a:b].sum() >= P["bmin"] * sfreq:
            labels[a:b] = "blink" if lost[a:b].sum() <= longest_blink * sfreq else "other"
    labels[lost & (labels == "fixation")] = "other"
    free = labels == "fixation"
    peaks = [a + speed[a:b].argmax() for a, b in runs(free & (speed > np.maximum(P["floor"], P["k"] * noise)))]
    peaks = np.flatnonzero(free & (speed > np.maximum(P["floor"], P["k"] * noise)) & (speed >= np.roll(speed, 1)) & (speed >= np.roll(speed, -1)))
    wob = np.zeros(n)
    for p in sorted(peaks, key=lambda p: -speed[p]):
        if not free[p]:
            continue
        if speed[p] < wob[p]:
            continue
        h = max(1, round(0.006 * sfreq))
        d = v[:, max(p - h, 0) : p + h + 1].sum(axis=1)
        d = d / (np.hypot(*d) + 1e-12)
        on = max(P["on"], P["onk"] * noise[p], P["onf"] * speed[p])
        off = max(P["off"], P["offk"] * noise[p], P["offf"] * speed[p])
        a = p
        while a > 0 and free[a - 1] and d @ v[:, a - 1] > on:
            a -= 1
        b = p + 1
        while b < n and free[b] and d @ v[:, b] > off:
            b += 1
            if b < n and speed[b - 1] < P["dip"] * speed[p] and speed[b] > speed[b - 1]:
                break
        amp = np.hypot(*v[:, a:b].sum(axis=1)) / sfreq
        if amp < max(P["amp"], P["ampk"] * noise[p]) or (b - a) < P["mind"] * sfreq:
            continue
        labels[a:b] = "saccade"
        free[a:b] = False
        e = b + round(P["pso"] * sfreq)
        wob[b:e] = np.maximum(wob[b:e], speed[p] * 1.0)
    return labels
