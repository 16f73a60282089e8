"""The quality pages' figures, as inline SVG: matplotlib would take longer than all else together.

Colours and line widths are in templates/quality.css.
"""

import base64
import io
from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup, escape
from PIL import Image

from vigilance.io.gaps import runs
from vigilance.preprocessing.status import GOOD

_FINE = 4  # paths have whole coordinates, this many to a pixel
_TRACE_COLUMNS = 256
_STRIP_COLUMNS = 120
_SCALES_UV = [step * 10**power for power in range(1, 7) for step in (1, 2, 5)]
_WIDEST_DB = 80
_BLUE_WHITE_RED = [(33, 102, 172), (255, 255, 255), (178, 24, 43)]


def _svg(width: float, height: float, label: str, *parts: str) -> Markup:
    head = f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(label)}">'
    return Markup(f"{head}{''.join(parts)}</svg>")


def _text(x: float, y: float, text: object, anchor: str = "middle", kind: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" class="{anchor} {kind}">{escape(text)}</text>'


def _line(x: np.ndarray, y: np.ndarray, kind: str) -> str:
    known = np.isfinite(y)
    points = np.rint(_FINE * np.column_stack([x, y])[known]).astype(int)
    steps = " ".join(map(str, np.diff(points, axis=0, prepend=0).ravel().tolist()))
    path = f'<path class="line {kind}" transform="scale({1 / _FINE})" d="m{steps}"/>'
    return path.replace(" -", "-") if known.any() else ""


def decibel_range(levels: np.ndarray) -> tuple[int, int]:
    """Whole tens that hold the spectra, but not the depths of a flat channel or a stop band."""
    known = levels[np.isfinite(levels)]
    high = 10 * int(np.ceil(known.max() / 10)) if known.size else 0
    low = 10 * int(np.floor(known.min(initial=high - 20) / 10))
    return max(low, high - _WIDEST_DB), high


def spectra(
    frequencies: np.ndarray,
    lines: Mapping[str, np.ndarray],
    limits: tuple[int, int],
    label: str,
    size: tuple[int, int] = (150, 95),
) -> Markup:
    """`lines` are in dB, by their class in the style sheet."""
    (width, height), (low, high) = size, limits
    left, right, top, bottom = 24, width - 6, 14, height - 14

    def x(hertz: np.ndarray) -> np.ndarray:
        return left + (right - left) * hertz / frequencies[-1]

    def y(level: np.ndarray) -> np.ndarray:
        return top + (bottom - top) * (high - np.clip(level, low, high)) / (high - low)

    hertz = np.arange(0, 0.85 * frequencies[-1], 10 if width > 200 else 20)
    levels = np.arange(-(-low // 20) * 20, high + 1, 20)
    across, down = x(hertz).tolist(), y(levels).tolist()
    grid = [f"M{at:.0f} {top}V{bottom}" for at in across]
    grid += [f"M{left} {at:.0f}H{right}" for at in [*down, bottom]]
    return _svg(
        width,
        height,
        label,
        f'<path class="grid" d="{"".join(grid)}"/>',
        *(_text(at, height - 3, f"{tick:g}") for at, tick in zip(across, hertz, strict=True)),
        *(_text(left - 3, at + 3, tick, "end") for at, tick in zip(down, levels, strict=True)),
        _text(width - 1, height - 3, "Hz", "end"),
        _text(left - 3, 8, "dB", "end"),
        *(_line(x(frequencies), y(values), kind) for kind, values in lines.items()),
    )


def thinned(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sample numbers and values to draw: each column's two extremes, so that no spike is lost."""
    width = -(-signal.shape[1] // _TRACE_COLUMNS)
    if width <= 2:
        return np.arange(signal.shape[1]), signal
    columns = signal[:, : signal.shape[1] // width * width].reshape(len(signal), -1, width)
    order = np.sort(np.stack([columns.argmin(axis=2), columns.argmax(axis=2)], axis=2), axis=2)
    values = np.take_along_axis(columns, order, axis=2).reshape(len(signal), -1)
    return np.arange(values.shape[1]) * width / 2, values


def trace_scale(signal: np.ndarray) -> int:
    """The µV from one trace to the next. The quieter channels decide, so that they stay legible."""
    swing = 0.75 * np.percentile(np.ptp(signal, axis=1), 40, method="lower")
    return next((scale for scale in _SCALES_UV if scale >= swing), _SCALES_UV[-1])


def traces(
    times: np.ndarray, signal: np.ndarray, kinds: Mapping[str, str], scale: int, label: str
) -> Markup:
    """`kinds` has each channel's class. A trace is cut off where it would bury its neighbours."""
    pitch = 44 if len(kinds) <= 8 else 24 if len(kinds) <= 32 else 16
    left, right, bottom = 56, 424, pitch * (len(kinds) + 1)

    def x(seconds: np.ndarray) -> np.ndarray:
        return left + (right - left) * (seconds - times[0]) / (times[-1] - times[0])

    ticks = np.arange(np.ceil(times[0]), times[-1])
    parts = [f'<path class="grid" d="{"".join(f"M{at:.0f} 0V{bottom}" for at in x(ticks))}"/>']
    parts += [_text(at, bottom + 12, f"{t:.0f} s") for at, t in zip(x(ticks), ticks, strict=True)]
    for row, (name, kind) in enumerate(kinds.items(), 1):
        room = 1 if kind == GOOD else 0.6
        heights = pitch * (row - np.clip(signal[row - 1] / scale, -room, room))
        parts += [_text(left - 4, pitch * row + 3, name, "end", kind)]
        parts += [_line(x(times), heights, kind)]
    parts += [f'<path class="bar" d="M{right + 8} {pitch / 2}v{pitch}"/>']
    parts += [
        _text(right + 12, pitch, scale, "start"),
        _text(right + 12, pitch + 11, "µV", "start"),
    ]
    return _svg(right + 42, bottom + 16, label, *parts)


def strip(failed: np.ndarray, valid: np.ndarray) -> Markup:
    """The recording from left to right: bars for the share of seconds that fail, and the gaps."""
    edges = np.linspace(0, len(valid), min(len(valid), _STRIP_COLUMNS) + 1).astype(int)
    failing, present = (
        np.add.reduceat(own, edges[:-1]) / np.diff(edges) for own in (failed, valid)
    )
    heights = np.ceil(10 * failing).astype(int).tolist()
    bars = "".join(f"M{at} 10h1v-{height}h-1z" for at, height in enumerate(heights) if height)
    gaps = "".join(f"M{start} 4H{stop}v2H{start}z" for start, stop in runs(present < 0.5))
    return Markup(
        f'<svg class="strip" viewBox="0 0 {len(heights)} 10" preserveAspectRatio="none" '
        f'aria-hidden="true"><path d="{bars}"/><path class="gap" d="{gaps}"/></svg>'
    )


def heads(images: np.ndarray, labels: Sequence[str]) -> list[Markup]:
    """`images` are from `scalp_images`. Each is scaled to its own greatest value."""
    steps = np.linspace(0, 2, 31)
    palette = np.transpose([np.interp(steps, [0, 1, 2], c) for c in np.transpose(_BLUE_WHITE_RED)])
    drawn = []
    for image, label in zip(np.nan_to_num(images), labels, strict=True):
        shades = np.rint(15 + 15 * image[::-1] / max(np.abs(image).max(), 1e-30))
        picture, file = Image.fromarray(shades.astype(np.uint8)), io.BytesIO()
        picture.putpalette(palette.astype(np.uint8).tobytes())
        picture.save(file, "png")
        source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        inside = f'<image x="2" y="6" width="48" height="48" href="{source}"/>'
        outline = '<path class="head" d="M22 6.3A24 24 0 1 0 30 6.3L26 1z"/>'
        drawn.append(_svg(52, 56, label, inside, outline))
    return drawn
