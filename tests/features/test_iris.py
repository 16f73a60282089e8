import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.iris import direct_alignment, read_face, worse_eye_error
from vigilance.features.iris import (
    alignment,
    correct_gamma,
    iris_centre,
    locate_irises,
    remove_glints,
)
from vigilance.features.iris_outline import fit_outline


def disk(x, y, radius, inside=40, outside=200):
    rows, columns = np.indices((60, 70))
    edge = np.clip(np.hypot(columns - x, rows - y) - radius + 0.5, 0, 1)
    return (inside + (outside - inside) * edge).astype(np.float32)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(2, 25), st.integers(2, 25), st.booleans())
def test_convolutions_equal_the_double_sum(height, width, outward):
    gradients = np.random.default_rng(height).normal(size=(2, height, width)).astype(np.float32)
    expected = direct_alignment(*gradients, outward=outward)
    np.testing.assert_allclose(alignment(*gradients, outward=outward), expected, atol=1e-3)


def test_radii_count_only_gradients_at_those_distances():
    along_x = np.zeros((1, 12), np.float32)
    along_x[0, 11] = 1
    score = alignment(along_x, 0 * along_x, radii=(3, 5))
    np.testing.assert_allclose(score[0], np.isin(np.arange(12), [6, 7, 8]), atol=1e-5)


def test_a_dark_disk_wins_over_a_bright_one():
    image = disk(20, 35, 8, 40, 130) + disk(50, 22, 11, 110, 0)
    assert iris_centre(image).tolist() == [20, 35]


@pytest.mark.parametrize("x", [33.0, 33.25, 33.5])
def test_the_outline_is_found_to_a_tenth_of_a_pixel_under_a_lid(x):
    image = disk(x, 30.3, 14)
    image[:18] = 150
    outline = fit_outline(image, np.array([35.0, 32.0]), (6, 20))
    assert outline[:2] == pytest.approx((x, 30.3), abs=0.1)
    assert outline.radius == pytest.approx(14, abs=0.3)


def test_glints_go_and_the_iris_stays():
    eye = disk(35, 30, 15)
    glinting = np.maximum(eye, disk(38, 28, 2, 255, 0))
    assert remove_glints(glinting, 3)[28, 38] == 40
    assert np.abs(remove_glints(glinting, 3) - eye).mean() < 0.5


def test_gamma_lifts_a_dark_image_to_mid_grey_and_leaves_a_bright_one():
    assert correct_gamma(np.full((4, 4), 30, np.uint8)) == pytest.approx(127.5, abs=0.1)
    assert correct_gamma(np.full((4, 4), 200, np.uint8)) == pytest.approx(200, abs=0.1)


@pytest.mark.parametrize("shape", [(120, 160), (1, 1), (3, 500)])
def test_no_face_gives_none(shape):
    assert locate_irises(np.full(shape, 128, np.uint8)) is None


def test_a_colour_image_is_refused():
    with pytest.raises(ValueError, match="grey image"):
        locate_irises(np.zeros((50, 50, 3), np.uint8))


def test_irises_agree_with_peoples_marks(mirror):
    files = sorted((mirror / "bioid").glob("*.pgm"))[::2]
    assert np.mean([worse_eye_error(*read_face(file)) <= 0.1 for file in files]) >= 0.9


def test_scale_and_number_type_do_not_matter(mirror):
    image, marked = read_face(mirror / "bioid" / "BioID_0012.pgm")
    assert worse_eye_error(cv2.resize(image, None, fx=4, fy=4) / 255, 4 * marked + 1.5) <= 0.1
