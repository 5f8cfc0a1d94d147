"""The science of cup anemometers: pure functions, no Django.

A name ends in its unit where it has one: `_mps` is m/s and `_kgm3` is kg/m³. In the calibration line
V = A·f + B, A is the slope and B the offset. B is not the speed at which a rotor really starts.

Each public function and class names its source. "Common practice" is a method or limit in general use, which
was not checked against the text of a standard. "This project's choice" has no outside source. The papers are:

- Busch and Kristensen (1976), Cup Anemometer Overspeeding, Risø-R-339.
- Kristensen (1999), The Perennial Cup Anemometer, Wind Energy 2.
- Kristensen et al. (2014): Kristensen, Hansen and Hansen, The Working of the Cup Anemometer.
- Pindado et al. (2012): Pindado, Pérez and Avila-Sanchez, On Cup Anemometer Rotor Aerodynamics, Sensors 12.
- Roibas-Millan et al. (2017): Roibas-Millan, Cubas and Pindado, Studies on Cup Anemometer Performances
  Carried out at IDR/UPM Institute.
"""
