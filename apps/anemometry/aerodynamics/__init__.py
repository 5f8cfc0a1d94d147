"""What a rotor's shape and its cups' force make of the calibration line.

P12 is Pindado, Pérez and Avila-Sanchez, On Cup Anemometer Rotor Aerodynamics (2012). R17 is Roibas-Millan,
Cubas and Pindado, Studies on Cup Anemometer Performances Carried out at IDR/UPM Institute (2017).
"""
