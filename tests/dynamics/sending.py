"""Sends simulated tests to a lab."""

import numpy as np

from tests.dynamics import simulated
from tests.lab import upload

DAY = "2024-05-06"
STEP = {"kind": "step", "performed_on": DAY, "wind_speed_mps": 8, "air_density_kgm3": 1.2}
TILT = {"kind": "tilt", "performed_on": DAY, "wind_speed_mps": 8}


def step_table(header="Time (s),Frequency (Hz)", time_scale=1):
    times, hertz = simulated.log(np.random.default_rng(1), 40, noise=0.0005, ripple=0, intensity=0)
    return simulated.csv(header, time_scale * times, hertz)


def tilt_table(header="Angle (°),Indicated speed (m/s)", convert=lambda speeds: speeds):
    return simulated.csv(
        header, simulated.ANGLES, convert(simulated.tilted(np.random.default_rng(1), noise=2e-4))
    )


def send(lab, content, values, by=None, expect=201, **options):
    route = f"anemometers/{lab.anemometer}/dynamic-tests/"
    data = values | {"file": upload(content, "test.csv")}
    return (by or lab.technician).post(route, data, expect, format="multipart", **options)


def fitted(lab, content, values, release=False):
    sent = send(lab, content, values)
    lab.work()
    if release:
        lab.signatory.post(f"dynamic-tests/{sent['id']}/release/", expect=200)
    return lab.technician.get(f"dynamic-tests/{sent['id']}/")


def both(lab, release=False):
    return fitted(lab, step_table(), STEP, release), fitted(lab, tilt_table(), TILT, release)


def released_tilt_test(lab):
    """The id of one that the tunnel sent, so that every role has it."""
    test = send(lab, tilt_table(), TILT, lab.machine)["id"]
    lab.work()
    lab.signatory.post(f"dynamic-tests/{test}/release/", expect=200)
    return test
