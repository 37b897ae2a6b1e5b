"""The alternatives that the likelihood ratio is averaged over, as chosen by simulation."""

import numpy as np

from ...kernels.linalg import Array

# The c of each root 1 + c/T, all equally likely. The far ones serve series like white noise.
_ROOTS = np.array([-14.0, -28.0, -56.0, -112.0])
#: The start is normal around the mean, with this many stationary deviations.
STARTS = np.array([0.0, 2.0, 4.5])


def roots(information: Array) -> Array:
    """(root, batch): nearer the null where the errors tell more."""
    return np.outer(_ROOTS, np.minimum(information, 4.0) ** -0.3)


def log_weights(information: Array) -> Array:
    """(batch, start), for each root.

    Informative errors give power to spare from a start at the mean, so weight moves away from it.
    """
    at_mean = np.maximum(0.34 * information**-1.7, 0.14)
    weights = np.column_stack([at_mean, 0.2 * (1.0 - at_mean), 0.8 * (1.0 - at_mean)])
    return np.log(weights / len(_ROOTS))
