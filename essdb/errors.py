"""The errors that essdb raises on purpose. Each message names the place, the cause and the way out."""


class EssdbError(Exception):
    """The base of every error that essdb raises on purpose."""


class InputError(EssdbError, ValueError):
    """A file, game, option or query cannot be used as given."""


class NotFoundError(InputError):
    """No game or library has the name that was asked for."""


class StoreError(EssdbError):
    """The database cannot be opened, read or written."""


class EngineError(EssdbError):
    """An engine cannot run at all, whatever the game: a licence has expired, say."""
