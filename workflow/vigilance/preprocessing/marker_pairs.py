"""Find which markers of two devices are the same events, when their clocks differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

MAX_DRIFT = 0.002  # twenty times that of a poor quartz clock
_ANCHORS = 12
_NEIGHBOURS = 16
_TRIES_PER_ANCHOR = 3
# Markers that lie this close to the line are never outliers: a sample at 250 Hz.
_SURELY_ON_TIME = 0.004


@dataclass(frozen=True, eq=False)
class Pairing:
    """Indices of paired markers, and the line through them: second = offset + slope × first."""

    first: np.ndarray
    second: np.ndarray
    offset: float
    slope: float

    def __len__(self) -> int:
        return len(self.first)

    def predict(self, times: np.ndarray) -> np.ndarray:
        return self.offset + self.slope * times


class MarkerLists:
    """The markers of two devices, as times and labels, kept where both have the label."""

    def __init__(
        self, first: list[tuple[float, str]], second: list[tuple[float, str]], tolerance: float
    ) -> None:
        shared = {label for _, label in first} & {label for _, label in second} - {""}
        codes = {label: code for code, label in enumerate(sorted(shared))}
        by_time = sorted({(time, codes[label]) for time, label in first if label in codes})
        by_label = sorted({(codes[label], time) for time, label in second if label in codes})
        self.first = np.array([time for time, _ in by_time], float)
        self.first_labels = np.array([code for _, code in by_time], int)
        self.second = np.array([time for _, time in by_label], float)
        self.second_labels = np.array([code for code, _ in by_label], int)
        self.tolerance = tolerance
        self.counts = np.array([np.bincount(self.first_labels), np.bincount(self.second_labels)])
        # With each label's times on a stretch of their own, one search serves all labels.
        self._stretch = 4 * (float(np.abs(self.second).max(initial=0)) + 1)
        self._keys = self.second + self.second_labels * self._stretch

    @property
    def possible(self) -> int:
        """The most pairs that there could be."""
        return int(self.counts.min(axis=0).sum())

    def misses(self, pairing: Pairing) -> np.ndarray:
        return self.second[pairing.second] - pairing.predict(self.first[pairing.first])

    def unique_in(self, pairing: Pairing) -> int:
        """How many of the pairs have a label that each device holds only once."""
        return int((self.counts.max(axis=0)[self.first_labels[pairing.first]] == 1).sum())

    def pairings(self) -> list[Pairing]:
        """The different ways to line the lists up that were found, the fullest first."""
        found: list[Pairing] = []
        for anchor, partner in self._seeds():
            self._try(anchor, partner, found)
        if found:
            # Regular markers also line up one or more places on, and that must come to light.
            best = max(found, key=len)
            anchor, partner = best.first[len(best) // 2], best.second[len(best) // 2]
            partners = self._partners(anchor)
            for other in partners[np.abs(partners - partner) <= 4]:
                self._try(anchor, other, found)
        return sorted(found, key=len, reverse=True)

    def _partners(self, anchor: int) -> np.ndarray:
        return np.flatnonzero(self.second_labels == self.first_labels[anchor])

    def _seeds(self) -> Iterator[tuple[int, int]]:
        """Likely pairs: markers with rare labels, and partners whose neighbours also agree."""
        if not self.possible:
            return
        rarity = self.counts.max(axis=0)[self.first_labels]
        yield 0, self._partners(0)[0]
        for part in np.array_split(np.arange(len(rarity)), min(_ANCHORS, len(rarity))):
            anchor = part[rarity[part].argmin()]
            partners = self._partners(anchor)
            near = self._by_distance(anchor)[:_NEIGHBOURS]
            lags = self.first[near] - self.first[anchor]
            _, misses = self._nearest(near, self.second[partners, None] + lags)
            cost = np.minimum(misses / (self.tolerance + MAX_DRIFT * np.abs(lags)), 1).sum(axis=1)
            for partner in partners[np.argsort(cost, kind="stable")[:_TRIES_PER_ANCHOR]]:
                yield anchor, partner

    def _by_distance(self, anchor: int) -> np.ndarray:
        return np.argsort(np.abs(self.first - self.first[anchor]), kind="stable")

    def _nearest(self, markers: np.ndarray, expected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For markers of the first list, the nearest of their label in the second, and how far."""
        labels = self.first_labels[markers]
        ends = self.counts[1].cumsum()[labels]
        after = np.searchsorted(self._keys, expected + labels * self._stretch)
        sides = np.clip([after - 1, after], ends - self.counts[1][labels], ends - 1)
        misses = np.abs(self.second[sides] - expected)
        return np.where(misses[0] <= misses[1], *sides), misses.min(axis=0)

    def _try(self, anchor: int, partner: int, found: list[Pairing]) -> None:
        time, partner_time = self.first[anchor], self.second[partner]
        if any(abs(known.predict(time) - partner_time) < self.tolerance for known in found):
            return
        found.append(self.pairing_through(anchor, partner))

    def pairing_through(self, anchor: int, partner: int) -> Pairing:
        """What lines up if these two markers are the same event."""
        offset = self.second[partner] - self.first[anchor]
        pairing = Pairing(np.array([anchor]), np.array([partner]), offset, 1.0)
        order = self._by_distance(anchor)
        # The line is carried outwards in steps, since drift adds up to more than the tolerance.
        reach = 4
        while reach < 4 * len(order):
            reach *= 2
            pairing = self._extended(pairing, np.sort(order[:reach]))
        return pairing

    def _extended(self, pairing: Pairing, markers: np.ndarray) -> Pairing:
        known, times = self.first[pairing.first], self.first[markers]
        beyond = np.abs(times - times.clip(known.min(), known.max()))
        doubt = min(MAX_DRIFT, self.tolerance / (np.ptp(known) + 1e-9))
        partners, misses = self._nearest(markers, pairing.predict(times))
        close = np.flatnonzero(misses <= self.tolerance + doubt * beyond)
        close = close[np.argsort(misses[close], kind="stable")]
        close = np.sort(close[np.unique(partners[close], return_index=True)[1]])
        if not len(close):
            return pairing
        offset, slope, kept = _robust_line(times[close], self.second[partners[close]])
        return Pairing(markers[close][kept], partners[close][kept], offset, slope)


def _robust_line(x: np.ndarray, y: np.ndarray) -> tuple[float, float, np.ndarray]:
    """Least squares through the points that lie near a line of medians, and which those are."""
    lead = y - x
    half = len(x) // 2
    runs, rises = x[len(x) - half :] - x[:half], lead[len(x) - half :] - lead[:half]
    drift = np.median(rises[runs > 0] / runs[runs > 0]) if (runs > 0).any() else 0.0
    misses = lead - np.clip(drift, -MAX_DRIFT, MAX_DRIFT) * x
    misses = np.abs(misses - np.median(misses))
    # Among a few points, none can be called an outlier.
    kept = (misses <= max(_SURELY_ON_TIME, 7 * np.median(misses))) | (len(x) < 6)
    centred = x[kept] - x[kept].mean()
    drift = np.clip(centred @ lead[kept] / (centred @ centred + 1e-12), -MAX_DRIFT, MAX_DRIFT)
    return float(lead[kept].mean() - drift * x[kept].mean()), float(1 + drift), kept
