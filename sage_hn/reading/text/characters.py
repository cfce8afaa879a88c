"""From the bytes of a file or a pipe to characters."""

import codecs

# The mark of UTF-32-LE begins with that of UTF-16-LE, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
}


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    if 0 not in data:
        return "UTF-8"
    # An equation is mostly ASCII, whose high bytes in UTF-16 are zero.
    return "UTF-16-BE" if data[::2].count(0) > data[1::2].count(0) else "UTF-16-LE"


def decode(data: bytes) -> str:
    r"""Return the text held in UTF-8 or UTF-16, with or without a byte order mark.

    EXAMPLES::

        sage: from sage_hn.reading.text import decode
        sage: decode("y^2 = x".encode("utf-16"))
        'y^2 = x'
        sage: decode(b"y\xb2 = x")
        Traceback (most recent call last):
        ...
        ValueError: the text is not valid UTF-8 at byte 2; save it as UTF-8
    """
    encoding = _encoding(data)
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise ValueError(f"the text is not valid {encoding} at byte {error.start + 1}; save it as UTF-8") from None
