"""What the modules share in working on arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# For normal scatter: the standard deviation over the median absolute deviation.
SD_PER_MAD = 1.4826
