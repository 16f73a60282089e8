"""The iris in one image: Haar detection, gamma correction, glint removal, Timm-Barth centre."""

from functools import cache, lru_cache
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import ArrayLike

from vigilance.features.media_settings import media_settings
from vigilance.project import Settings

DETECTION_SIDE = 320  # a larger image is shrunk until its shorter side is this long
# In widths of the face's box: where the eyes usually are, and the square searched around each.
USUAL_EYES = np.array([[0.31, 0.38], [0.69, 0.38]])
HAAR_EYE_WEIGHT = 0.6
SEARCH_SIDE = 0.26
SEARCH_PIXELS = 60
OFF_CENTRE_SD = 0.18  # of the square's side; brows and spectacle frames lie near its edge

Radii = tuple[float, float]  # the least and the greatest

cv2.setNumThreads(1)


def locate_irises(
    gray_face_image: ArrayLike, settings: Settings | None = None
) -> np.ndarray | None:
    """x and y of both irises, the image's left one first; None if there is no face."""
    settings = media_settings("video", settings)
    image = _as_bytes(np.asarray(gray_face_image))
    face = find_face(image)
    if face is None:
        return None
    side = SEARCH_SIDE * face[2]
    return np.array([_iris_near(image, eye, side, settings) for eye in _find_eyes(image, face)])


def find_face(image: np.ndarray) -> np.ndarray | None:
    """x, y, width and height of the largest upright face."""
    scale = min(1.0, DETECTION_SIDE / min(image.shape))
    small = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    least = max(40, min(small.shape) // 9)
    # A border lets the cascade find a face that the frame cuts off.
    for border in (0, min(small.shape) // 5):
        padded = np.pad(small, border, "edge")
        smallest = (max(least, 2 * border),) * 2
        boxes = _cascade("frontalface_alt2").detectMultiScale(padded, 1.1, 3, minSize=smallest)
        if len(boxes):
            return (max(boxes, key=lambda box: box[2]) - np.array([border, border, 0, 0])) / scale
    return None


def correct_gamma(image: np.ndarray, gamma: float | None = None) -> np.ndarray:
    """Brighten the shadows. By default with the gamma in (0, 1] that makes the mean mid-grey."""
    if gamma is None:
        gamma = min(1.0, np.log(0.5) / np.log(min(0.99, max(0.01, cv2.mean(image)[0] / 255))))
    return cv2.LUT(image, 255 * (np.arange(256, dtype=np.float32) / 255) ** float(gamma))


def remove_glints(image: np.ndarray, radius: int) -> np.ndarray:
    """A morphological opening: bright spots narrower than the disk vanish."""
    disk = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * radius + 1, 2 * radius + 1))
    return cv2.morphologyEx(image, cv2.MORPH_OPEN, disk)


def clean(image: np.ndarray, settings: Settings) -> np.ndarray:
    return remove_glints(correct_gamma(image, settings["gamma"]), settings["glint_radius"])


def unit_gradients(image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The directions of the stronger gradients; 0 elsewhere."""
    along_x, along_y = (cv2.Sobel(image, cv2.CV_32F, dx, 1 - dx) for dx in (1, 0))
    size = cv2.magnitude(along_x, along_y)
    mean, spread = (value.item() for value in cv2.meanStdDev(size))
    scale = (size > mean + 0.3 * spread) / (size + 1e-6)
    return along_x * scale, along_y * scale


def alignment(
    along_x: np.ndarray, along_y: np.ndarray, *, outward: bool = True, radii: Radii | None = None
) -> np.ndarray:
    """For every centre, the sum over gradients g of (d·g)², d being the direction to g's place.

    That is Timm and Barth's objective. Multiplied out, each term is a gradient image correlated
    with a fixed kernel, so a few FFTs replace the double sum. `outward` sums ((d·g)² + d·g) / 2
    instead, so that a bright spot does not score like a dark one. `radii` counts only the gradients
    at such distances.
    """
    height, width = along_x.shape
    kernels = _kernel_spectra(height, width, radii)
    # (d·g)² = |g|² / 2 + (dx² - dy²)(gx² - gy²) / 2 + 2 dx dy gx gy
    halves = (along_x**2 + along_y**2) / 2
    terms = {"squares": along_x**2 - halves, "product": 2 * along_x * along_y}
    terms |= {"x": along_x, "y": along_y} if outward else {}
    terms |= {"ring": halves} if radii else {}
    padded, spectrum = np.zeros((2, *kernels["x"].shape), np.float32)
    for name, term in terms.items():
        padded[:height, :width] = term
        transformed = cv2.dft(padded, nonzeroRows=height)
        spectrum += cv2.mulSpectrums(transformed, kernels[name], 0, conjB=True)
    total = cv2.idft(spectrum, flags=cv2.DFT_SCALE | cv2.DFT_REAL_OUTPUT, nonzeroRows=height)
    rest = 0 if radii else halves.sum() - halves  # every gradient but the centre's own
    return (total[:height, :width] + rest) / (2 if outward else 1)


def iris_centre(
    crop: np.ndarray, prior: np.ndarray | float = 1.0, radii: Radii | None = None
) -> np.ndarray:
    """x and y of the dark point on which most gradients agree."""
    smooth = cv2.GaussianBlur(crop.astype(np.float32), (0, 0), 1.0)
    darkness = smooth.max() - cv2.GaussianBlur(smooth, (0, 0), 1.5)
    score = alignment(*unit_gradients(smooth), radii=radii) * darkness * prior
    return np.array(np.unravel_index(score.argmax(), score.shape)[::-1], float)


def centre_prior(shape: tuple[int, ...]) -> np.ndarray:
    y, x = (np.linspace(-0.5, 0.5, length) for length in shape)
    return np.exp(-(x**2 + y[:, None] ** 2) / (2 * OFF_CENTRE_SD**2))


def resample(image: np.ndarray, to_image: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The patch whose pixels the 3 × 3 affine matrix `to_image` places in the image."""
    # Sampling finely and then averaging avoids aliasing when the patch is the coarser.
    fine = max(1, round(float(np.hypot(*to_image[:2, 0]))))
    matrix = to_image @ scaling(1 / fine, np.full(2, (1 / fine - 1) / 2))
    size = (shape[1] * fine, shape[0] * fine)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    patch = cv2.warpAffine(image, matrix[:2], size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
    return cv2.resize(patch, shape[::-1], interpolation=cv2.INTER_AREA)


def scaling(scale: float, origin: np.ndarray) -> np.ndarray:
    return np.array([[scale, 0, origin[0]], [0, scale, origin[1]], [0, 0, 1]])


def _as_bytes(image: np.ndarray) -> np.ndarray:
    if image.ndim != 2 or not image.size:
        raise ValueError(f"Give a grey image, rows × columns, not an array of shape {image.shape}.")
    if image.dtype == np.uint8:
        return np.ascontiguousarray(image)
    values = np.clip(np.nan_to_num(image.astype(float)), 0, None)
    return np.round(255 * values / (values.max() or 1)).astype(np.uint8)


@cache
def _cascade(name: str) -> cv2.CascadeClassifier:
    folder = Path(cv2.__file__).parent / "data"
    return cv2.CascadeClassifier(str(folder / f"haarcascade_{name}.xml"))


def _find_eyes(image: np.ndarray, face: np.ndarray) -> np.ndarray:
    """Each eye's usual place, moved towards its Haar box if the cascade finds one near."""
    pixels = 160
    scale = face[2] / pixels
    upper_face = resample(image, scaling(scale, face[:2]), (pixels * 5 // 8, pixels))
    boxes = _cascade("eye").detectMultiScale(upper_face, 1.1, 2, minSize=(24, 24), maxSize=(56, 56))
    found = np.reshape(boxes, (-1, 4))
    eyes = USUAL_EYES * pixels
    for eye in eyes:
        offsets = found[:, :2] + found[:, 2:] / 2 - eye
        distances = np.hypot(*offsets.T)
        if len(found) and distances.min() < 0.1 * pixels:
            eye += HAAR_EYE_WEIGHT * offsets[distances.argmin()]
    return face[:2] + scale * eyes


def _iris_near(image: np.ndarray, eye: np.ndarray, side: float, settings: Settings) -> np.ndarray:
    scale, origin = side / (SEARCH_PIXELS - 1), eye - side / 2
    crop = resample(image, scaling(scale, origin), (SEARCH_PIXELS, SEARCH_PIXELS))
    return origin + scale * iris_centre(clean(crop, settings), centre_prior(crop.shape))


@lru_cache(maxsize=8)
def _kernel_spectra(height: int, width: int, radii: Radii | None) -> dict[str, np.ndarray]:
    size = [cv2.getOptimalDFTSize(2 * length) for length in (height, width)]
    y, x = np.meshgrid(*(np.fft.fftfreq(length, 1 / length) for length in size), indexing="ij")
    distance = np.maximum(np.hypot(x, y), 1)
    x, y = x / distance, y / distance
    ring = (distance >= radii[0]) & (distance <= radii[1]) if radii else np.ones_like(x)
    kernels = {"squares": x * x - y * y, "product": x * y, "x": x, "y": y, "ring": 1}
    return {name: cv2.dft((kernel * ring).astype(np.float32)) for name, kernel in kernels.items()}
