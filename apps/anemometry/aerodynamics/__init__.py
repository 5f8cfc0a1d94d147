"""What a rotor's shape and its cups' force make of the calibration line."""
