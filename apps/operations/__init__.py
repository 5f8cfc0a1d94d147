"""Running a lab: commands, supervisor, backups, upgrades and `verify`. It has no models."""
