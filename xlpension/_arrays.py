"""The array type that the models work on."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def number_or_array(values: Floats) -> Floats | float:
    return values if np.ndim(values) else float(values)
