#!/usr/bin/env python
from calibration_lab.cli import main

if __name__ == "__main__":
    main()
