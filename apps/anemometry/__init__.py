"""The science of cup anemometers: pure functions, no Django."""
