"""The package's own exception and warning."""


class LeavesDomainError(ValueError):
    """A geodesic leaves the domain, first on `axis`. `fraction` of its velocity would stay inside."""

    def __init__(self, message: str, axis: int, fraction: float) -> None:
        super().__init__(message, axis, fraction)
        self.axis = axis
        self.fraction = fraction

    def __str__(self) -> str:
        return str(self.args[0])


class FitWarning(UserWarning):
    """What a user should know of a fit. Its text starts with `code`, which never changes."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code

    def __str__(self) -> str:
        return ": ".join(self.args)
