"""Which lab this is, and where it keeps its data."""

import environ

from ..installation import data_folder

env = environ.Env()

DEMO = env.bool("CALIBRATION_LAB_DEMO", False)
DATA_FOLDER = data_folder(DEMO)
FONTS_FOLDER = DATA_FOLDER / "fonts"

DEBUG = False
SECRET_KEY = (DATA_FOLDER / "secret-key").read_text().strip()
