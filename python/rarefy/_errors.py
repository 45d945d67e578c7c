"""What a run raises, and what it warns with."""


class InputError(ValueError):
    """A case, a mesh or a result folder that cannot be used. The command has exit status 2 for it."""


class RunError(RuntimeError):
    """A run that could not finish, as on a full disk. The command has exit status 1 for it."""


class RunWarning(UserWarning):
    """A reason to doubt a result."""


for _kind in (InputError, RunError, RunWarning):
    _kind.__module__ = "rarefy"
