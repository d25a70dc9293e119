"""How a check fails."""


class Unproved(Exception):
    """A claim is false, or the source no longer has the form that its check reads."""


def require(holds: object, claim: str) -> None:
    """Fails unless `holds` is true. A comparison of Arb's balls is true only if it is certain."""
    if not holds:
        raise Unproved(claim)
