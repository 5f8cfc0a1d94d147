"""Simulated recordings of an anemometer's pulses."""

import io
import wave

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.anemometry.rotor import simulator
from apps.instruments.models import Anemometer

SAMPLE_RATE_HZ = 10_000
SECONDS = 10


def recording(
    anemometer: Anemometer, wind_speed_mps: float, seed: int, cup_loss: float
) -> SimpleUploadedFile:
    model = anemometer.model
    chance = np.random.default_rng([seed, round(wind_speed_mps)])
    slots = model.pulses_per_revolution or 1
    disc = simulator.make_disc(
        np.random.default_rng(anemometer.pk), slots, eccentricity=0.001 * (anemometer.pk % 5)
    )
    rotation_hz = (wind_speed_mps - (model.nominal_offset or 0)) / (model.nominal_slope or 1) / slots
    motion = simulator.simulate(
        chance,
        wind_speed_mps=wind_speed_mps,
        disc=disc,
        cup_loss=cup_loss,
        seconds=SECONDS,
        rotation_hz=rotation_hz,
    )
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((1, 2, SAMPLE_RATE_HZ, 0, "NONE", ""))
        file.writeframes((4000 * simulator.sample(chance, motion, SAMPLE_RATE_HZ)).astype("<i2").tobytes())
    return SimpleUploadedFile(f"simulated_{wind_speed_mps:g}mps.wav", buffer.getvalue())
