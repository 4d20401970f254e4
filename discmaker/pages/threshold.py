"""Grey to black and white, keeping thin lines and faint text.

A pixel is black if it is darker than half the paper, or if it is part of a stroke: darker than
its surroundings by more than the page's noise, and near the middle between those surroundings
and the darkest ink close by. Stains, shadows and light tints are wider than a stroke, and go.
"""

import numpy as np

from discmaker.pages.scan import Grey, Pixels

_WIDEST_STROKE_INCH = 1 / 12
_INK_REACH_INCH = 1 / 150
_LEAST_CONTRAST = 20  # of 255
_EDGE = 0.42  # of the way from paper to ink: a little short of half, so that hairlines join up


def to_bilevel(grey: Grey, dpi: int) -> tuple[Pixels, bool]:
    """The black pixels, and whether a threshold was needed to tell them."""
    darkest, lightest = int(grey.min()), int(grey.max())
    if darkest == lightest:
        return grey < 128, darkest not in (0, 255)
    if np.count_nonzero(grey == darkest) + np.count_nonzero(grey == lightest) == grey.size:
        return grey == darkest, False

    radius = max(3, round(dpi * _WIDEST_STROKE_INCH / 2))
    surroundings = _spread(_spread(grey, radius, np.maximum), radius, np.minimum)
    depth = surroundings - grey
    ink_depth = _spread(depth, max(1, round(dpi * _INK_REACH_INCH)), np.maximum)

    sample = (slice(None, None, 7),) * 2
    paper = max(np.percentile(grey[sample], 90), 128)
    # Most pixels are paper, so the middle depth is that of its grain.
    floor = min(max(_LEAST_CONTRAST, 2.2 * np.median(depth[sample])), 128)
    needed = np.maximum(np.arange(256) * _EDGE, floor).astype(np.uint8)
    return (grey < int(paper / 2)) | (depth >= needed[ink_depth]), True


def _spread(grey: Grey, radius: int, extreme: np.ufunc) -> Grey:
    """The maximum or minimum of the square around each pixel."""
    out = np.pad(grey, radius, mode="edge")
    for _ in range(2):
        covered = 1
        while covered <= 2 * radius:
            step = min(covered, 2 * radius + 1 - covered)
            out = extreme(out[:-step], out[step:])
            covered += step
        out = out.T
    return out
