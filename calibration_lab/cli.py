"""The `calibration-lab` command."""

import os
import sys

USAGE = """\
Usage: calibration-lab COMMAND [--demo] [options]

  serve            Run the lab: web server and worker
  adduser          Add a user
  changepassword   Set a user's password
  token            Make an API token for a user
  verify           Check the stored files and the audit trail
  backup           Write the whole lab into one archive
  restore          Fill an empty installation from such an archive

The parts of `serve`, to run as separate services: prepare, web, worker, scheduler, health.

`calibration-lab COMMAND --help` lists a command's options. With --demo, a command works on the sample lab.
"""


def main() -> None:
    arguments = [argument for argument in sys.argv[1:] if argument != "--demo"]
    if not arguments or arguments in (["--help"], ["-h"]):
        print(USAGE, end="")
        return
    # The settings depend on it, so it is read before Django starts.
    if "--demo" in sys.argv:
        os.environ["CALIBRATION_LAB_DEMO"] = "1"
    os.environ["DJANGO_SETTINGS_MODULE"] = "calibration_lab.settings"

    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    from . import missing_lab

    missing_lab.guard(arguments)
    try:
        from . import celery, settings  # noqa: F401
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["calibration-lab", *arguments])
