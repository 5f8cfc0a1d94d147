"""Deutsche WindGuard's example certificate, published by IEA Wind Task 43 (BSD-3-Clause)."""

SPEEDS = [3.936, 6.088, 8.136, 9.994, 11.975, 13.941, 16.019, 14.969, 12.941, 10.968, 8.996, 7.060, 5.033]
FREQUENCIES = [
    80.67, 127.60, 172.15, 211.91, 255.10, 298.31, 344.26, 321.48, 276.94, 233.40, 190.96, 148.54, 104.49,
]  # fmt: skip
SPEED_UNCERTAINTIES = [0.05, 0.05, 0.05, 0.05, 0.06, 0.07, 0.08, 0.075, 0.065, 0.055, 0.05, 0.05, 0.05]
FREQUENCY_UNCERTAINTIES = [0.20, 0.30, 0.41, 0.49, 0.52, 0.54, 0.76, 0.62, 0.56, 0.50, 0.40, 0.38, 0.23]


def points(*names):
    """The 13 points as the API takes them, with all four fields or the named ones."""
    columns = {
        "reference_speed_mps": SPEEDS,
        "frequency_hz": FREQUENCIES,
        "reference_uncertainty_mps": SPEED_UNCERTAINTIES,
        "frequency_uncertainty_hz": FREQUENCY_UNCERTAINTIES,
    }
    return [{name: columns[name][index] for name in names or columns} for index in range(13)]
