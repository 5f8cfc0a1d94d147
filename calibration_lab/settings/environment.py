"""Which lab this is, and where it keeps its data."""

import environ

from ..installation import data_folder

env = environ.Env()

DEMO = env.bool("CALIBRATION_LAB_DEMO", False)
DATA_FOLDER = data_folder(DEMO)
FONTS_FOLDER = DATA_FOLDER / "fonts"

DEBUG = False
SECRET_KEY_FILE = DATA_FOLDER / "secret-key"
SECRET_KEY = SECRET_KEY_FILE.read_text().strip()
