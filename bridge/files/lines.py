"""The lines of a text of any length, read as `decode_text` would but a block at a time."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO

from bridge import limits
from bridge.faults import BridgeError, Place
from bridge.files.disk import encoding_of, plain_text, unreadable

_BLOCK = 1 << 20
_LINE_END = re.compile(r"\r\r\n|\r\n|\r")
_HALF_A_LETTER = re.compile(rb"[\xc2-\xf4][\x80-\xbf]*\Z")
_KEEP = "bridge.keep"
_STRAY = re.compile("[\udc00-\udcff]")


def _keep(error: UnicodeError) -> tuple[str, int]:
    """As Python's 'surrogateescape', which gives up on UTF-16."""
    assert isinstance(error, UnicodeDecodeError)
    return chr(0xDC00 + error.object[error.start]), error.end


codecs.register_error(_KEEP, _keep)


def refuse_stray_bytes(line: str) -> None:
    if not line.isascii() and (stray := _STRAY.search(line)):
        raise BridgeError(f"byte {ord(stray[0]) & 0xFF:02X} is not text; save the file as UTF-8")


def lines_in(file: IO[bytes], name: str, longest: int) -> Iterator[str]:
    """Each with its line end, if it has one. Of a longer line than `longest`, only a longer start is kept.

    A byte that is not text stays in its line, for `refuse_stray_bytes`.
    """
    rest, skipped = "", 0
    for text in _texts(file, name):
        text = rest + text
        # A line end may go on in the next block.
        held = 2 if text.endswith("\r\r") else int(text.endswith("\r"))
        ended, end, rest = _LINE_END.sub("\n", text[: len(text) - held]).rpartition("\n")
        yield from io.StringIO(plain_text(ended + end))
        skipped = (0 if end else skipped) + max(len(rest) - longest - 1, 0)
        if skipped > limits.DATA_BYTES:
            raise BridgeError(f"a line is over the limit of {longest:,} characters; split it", Place(name))
        rest = rest[: longest + 1] + "\r" * held
    yield from io.StringIO(plain_text(_LINE_END.sub("\n", rest).rstrip("\x1a")))


def _texts(file: IO[bytes], name: str) -> Iterator[str]:
    """ASCII is the same in UTF-8 and in Windows-1252, so the choice waits for the first byte that is not."""
    decoder, is_first, blocks = None, True, _blocks(file, name)
    for block in blocks:
        if decoder is None and (not block.isascii() or (is_first and b"\0" in block.rstrip(b"\0"))):
            block += next(blocks, b"")
            decoder = codecs.getincrementaldecoder(_encoding(block))(_KEEP)
        yield decoder.decode(block) if decoder else block.decode()
        is_first = False
    if decoder:
        yield decoder.decode(b"", final=True)


def _encoding(block: bytes) -> str:
    """The end tells nothing: a block may stop inside a letter, and a power cut may leave zeros."""
    block = block.rstrip(b"\0")
    whole = block[:-3] + _HALF_A_LETTER.sub(b"", block[-3:])
    encoding = encoding_of(block)
    return encoding_of(whole) if encoding == "cp1252" and not whole.isascii() else encoding


def _blocks(file: IO[bytes], name: str) -> Iterator[bytes]:
    """A short one is the last: a terminal would otherwise wait for a second Ctrl-D."""
    try:
        while len(block := file.read(_BLOCK)) == _BLOCK:
            yield block
    except OSError as error:
        raise unreadable(error, name) from None
    yield block
