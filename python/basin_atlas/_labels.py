"""The geometry of basins, from anyone's labels."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._config import tree
from ._errors import ConfigError
from ._records import Field, Record

MOST_BASINS = 2**16 - 2


class Wada(Record):
    """The Wada test at one resolution. It is evidence, not proof."""

    share = Field[float]("Of the boxes that hold two basins, the share with every basin in the 3 × 3 around.")
    holds = Field[bool]("Whether that share is 0.95 or more.")

    def __repr__(self) -> str:
        return self._shown("share", "holds")


class Geometry(Record):
    """How intricate some basins are. A figure is `None` if there is no boundary, or too few pixels."""

    basin_entropy = Field[float | None]("The mean of −Σ p ln p over all boxes (Daza et al. 2016).")
    boundary_entropy = Field[float | None]("The same over the boxes with several labels.")
    entropy_box = Field[int]("The side of those boxes in pixels.")
    uncertainty_exponent = Field[float | None]("2 minus the box-counting dimension of the boundary.")
    uncertainty_fit = Field[dict[str, Any] | None](
        "`box_sizes`, `boundary_shares`, `standard_error`, `r_squared`."
    )
    wada = Field[Wada | None]("The Wada test, for 3 to 128 basins.", lambda wada: wada and Wada(wada))

    def __repr__(self) -> str:
        return self._shown("basin_entropy", "boundary_entropy", "uncertainty_exponent", "wada")


def statistics(
    labels: ArrayLike, *, entropy_box: int = 5, scaling_boxes: Sequence[int] = (5, 10, 15, 20, 30)
) -> Geometry:
    """The entropies, the uncertainty exponent and the Wada test of a map of labels.

    Args:
        labels: Whole numbers in two dimensions, one for each basin. Entries that are negative, NaN or masked
            belong to no basin: together they are one more class, which the Wada test ignores.
        entropy_box: The side in pixels of the boxes for the entropies and the Wada test.
        scaling_boxes: Three or more rising sides, for the uncertainty exponent.

    Raises:
        ConfigError: If the labels or the sizes are not of that sort.
    """
    try:
        array: Any = np.ma.asarray(labels)
    except ValueError as error:
        raise ConfigError("the rows of the labels differ in length") from error
    if array.ndim != 2 or array.size == 0:
        raise ConfigError(f"the labels must be a map in two dimensions, and have the shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise ConfigError(f"the labels must be whole numbers, and are of the type {array.dtype}")
    has_basin = ~np.ma.getmaskarray(array) & (array.data >= 0)
    basins = np.unique(array.data[has_basin])
    if array.dtype.kind == "f" and not np.all(np.isfinite(basins) & (basins == np.floor(basins))):
        raise ConfigError("the labels must be whole numbers, one for each basin")
    if len(basins) > MOST_BASINS:
        raise ConfigError(f"there are {len(basins)} different labels, and at most {MOST_BASINS} may be")
    classes = np.where(has_basin, 1 + np.searchsorted(basins, array.data), 0).astype("<u2")
    sizes = tree({"entropy_box": entropy_box, "scaling_boxes": scaling_boxes})
    return Geometry(json.loads(_native.geometry(classes.tobytes(), array.shape[1], sizes)))
