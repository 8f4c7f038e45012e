import numpy as np
import pytest

import hdrfuse
from tests.reference import paper
from tests.synthetic import bracket

rng = np.random.default_rng(0)


def dense_solve(base, grad_x, grad_y, lam, wrap):
    """The normal equations, written out."""
    index = np.arange(base.size).reshape(base.shape)
    matrix, right = np.eye(base.size), base.ravel().copy()
    for axis, target in enumerate([grad_y, grad_x]):
        edges = np.eye(base.size)[np.roll(index, -1, axis).ravel()] - np.eye(base.size)
        if not paper.WRAPPED[wrap][axis]:
            edges[index.take(-1, axis)] = 0
        matrix += lam * edges.T @ edges
        right += lam * edges.T @ target.ravel()
    return np.linalg.solve(matrix, right).reshape(base.shape)


@pytest.mark.parametrize("wrap", paper.WRAPPED)
@pytest.mark.parametrize("lam", [0, 0.3, 40, 1e9])
@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (7, 1), (2, 2), (5, 8), (13, 11)])
def test_solver_agrees_with_a_dense_solve(shape, lam, wrap):
    planes = rng.random((3, *shape))
    solved = hdrfuse.solve_luminance(*planes, lam, wrap=wrap)
    assert solved == pytest.approx(dense_solve(*planes, lam, wrap), abs=1e-4)


@pytest.mark.parametrize("wrap", ["none", "both"])
def test_solver_agrees_with_numpy_fft_at_every_width(wrap):
    for width in [*range(1, 420), 1009, 2048, 2053, 4288, 97 * 89]:
        planes = rng.random((3, 3, width))
        solved = hdrfuse.solve_luminance(*planes, 20, wrap=wrap)
        assert np.abs(solved - paper.solve(*planes, 20, wrap)).max() < 5e-5, width


@pytest.mark.parametrize("wrap", paper.WRAPPED)
def test_solver_on_a_tall_grid_with_the_default_lam(wrap):
    planes = rng.random((3, 700, 300)) - 0.5
    expected = paper.solve(*planes, np.hypot(700, 300) / 4, wrap)
    assert np.abs(hdrfuse.solve_luminance(*planes, wrap=wrap) - expected).max() < 1e-4


@pytest.mark.parametrize("wrap", paper.WRAPPED)
@pytest.mark.parametrize("radius", [0, 1, 2, 7, 12, 90])
def test_guided_filter_agrees_with_numpy(radius, wrap):
    guide, source = rng.random((2, 53, 71))
    smoothed = hdrfuse.guided_filter(guide, source, radius, 0.01, wrap=wrap)
    assert np.abs(smoothed - paper.guided_filter(guide, source, radius, 0.01, wrap)).max() < 1e-4


def spread(image, labels):
    return sum(np.var(image[labels == k]) * np.sum(labels == k) for k in np.unique(labels))


@pytest.mark.parametrize("seed", range(30))
def test_clusters_are_the_global_optimum(seed):
    rng = np.random.default_rng(seed)
    shares = rng.random(256) ** rng.choice([1, 8, 60])
    image = rng.choice(256, (40, 50), p=shares / shares.sum()).astype(np.uint8)
    labels = hdrfuse.cluster_maps(image).argmax(0)
    assert spread(image, labels) == pytest.approx(spread(image, paper.label(image / 255)))


def test_cluster_maps_of_a_colour_picture():
    frame = bracket()[1]
    maps = hdrfuse.cluster_maps(frame[..., ::-1], channel_order="bgr")
    assert (maps.sum(0) == 1).all()
    assert np.array_equal(maps.argmax(0), paper.label(frame @ paper.TO_YCC[0] / 255))


@pytest.mark.parametrize(
    ("levels", "labels"),
    [
        ([0], [0]),
        ([128], [1]),
        ([255], [2]),
        ([0, 255], [0, 2]),
        ([0, 9], [0, 1]),
        ([99, 255], [1, 2]),
    ],
)
def test_clusters_may_be_empty(levels, labels):
    assert hdrfuse.cluster_maps(np.uint8([levels])).argmax(0).tolist() == [labels]


ONES = np.ones((4, 4))


@pytest.mark.parametrize(
    ("stage", "arguments", "message"),
    [
        (hdrfuse.guided_filter, (ONES, ONES[1:]), "source has shape"),
        (hdrfuse.guided_filter, (ONES[0], ONES[0]), "guide must be 2-D"),
        (hdrfuse.guided_filter, (ONES, ONES * np.nan), "source holds"),
        (hdrfuse.guided_filter, (ONES, ONES, 5000), "radius"),
        (hdrfuse.guided_filter, (ONES, ONES, 1, 0), "eps"),
        (hdrfuse.solve_luminance, (ONES, ONES, ONES * np.inf), "grad_y holds"),
        (hdrfuse.solve_luminance, (ONES, ONES * 1j, ONES), "grad_x must hold real"),
        (hdrfuse.solve_luminance, (ONES, ONES, ONES, -1), "lam"),
        (hdrfuse.cluster_maps, (ONES * np.nan,), "image holds NaN"),
    ],
)
def test_wrong_arguments_are_named(stage, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        stage(*arguments)
