LOG = {"type": "log", "dtick": 1, "exponentformat": "none"}
INK = "var(--text)"
