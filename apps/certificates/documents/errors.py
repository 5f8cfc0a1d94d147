"""Errors whose messages are fit to show to the user. Importing them loads no typesetter or signer."""


class RenderError(Exception):
    """A certificate could not be typeset or signed."""


class BadKey(ValueError):
    """A key file cannot be used for signing."""


class BadFile(ValueError):
    """Another laboratory's certificate cannot be imported."""
