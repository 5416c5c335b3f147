"""The finish that a printed page needs: capitals on captions, and symbols where sentences have names like x_1."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from errprop.engine.methods.selection import Subject
from errprop.engine.model.variables import ancestry
from errprop.present.document import Block, Equations, Inline, Paragraph
from errprop.present.house import own_words
from errprop.present.typeset.symbols import symbol_of


def as_prose(blocks: Iterable[Block], shown: Sequence[Subject], remarks: Iterable[str] = ()) -> list[Block]:
    """The user's own words stay as they were typed."""
    own = tuple(filter(None, (*own_words(shown), *remarks)))
    symbols = {v.name: symbol_of(v) for v in ancestry(*(each.variable for each in shown)) if "_" in v.name}

    def typeset(part: Inline) -> list[Inline]:
        if not isinstance(part, str) or any("_" in words and words in part for words in own):
            return [part]
        return [symbols.get(piece, piece) for piece in re.split(r"(\w*_\w*)", part) if piece]

    def finished(block: Block) -> Block:
        if isinstance(block, Paragraph):
            return replace(block, parts=[piece for part in block.parts for piece in typeset(part)] or [""])
        if isinstance(block, Equations) and re.match("[a-z]{3}", block.caption) and not block.caption.startswith(own):
            return replace(block, caption=block.caption[0].upper() + block.caption[1:])
        return block

    return list(map(finished, blocks))
