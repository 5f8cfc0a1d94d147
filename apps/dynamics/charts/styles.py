LOG = {"type": "log", "dtick": 1, "exponentformat": "none"}
FROM_ZERO = {"rangemode": "tozero"}
INK = "var(--text)"
