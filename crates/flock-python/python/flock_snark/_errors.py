"""The package's exceptions. A file that cannot be read raises `OSError`, as usual."""


class Error(Exception):
    """The base of the package's exceptions. The message names the place and the cause."""

    __module__ = "flock_snark"


class Rejected(Error):
    """A proof is damaged, does not hold or is not the expected one, or a claim is false."""

    __module__ = "flock_snark"


class InputError(Error, ValueError):
    """An input or an option is malformed, ambiguous or past a limit."""

    __module__ = "flock_snark"
