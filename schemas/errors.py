"""The errors that a user can act on. The command line prints them without a traceback."""


class RailcastError(Exception):
    """The message names the place, the cause and the remedy."""


class UsageError(RailcastError):
    """The command or the settings are wrong, so nothing was run."""


class BadSettings(UsageError):
    """railcast.toml is wrong, which stops every run until someone mends it."""


class FileRefused(RailcastError):
    """An input file cannot be loaded as it stands. Other files and the run go on."""


class TransientError(RailcastError):
    """A fault that may pass by itself, so the step is worth another try."""


class CheckFailed(RailcastError):
    """A step made rows that break their table's declaration, so nothing is published."""
