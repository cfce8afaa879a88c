"""The minimum distance of a code, and its subfield subcodes."""


class DistanceMethods:
    """The minimum distance of a code, and its subfield subcodes."""
