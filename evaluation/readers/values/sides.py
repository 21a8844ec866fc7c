"""The side of a two-sided line, as people write it."""

import re

from evaluation.readers.values.vocabulary import means_none

_WORDS = {
    "left": "l lh lhs left links linke gauche izq izquierda izquierdo sinistra sx esquerda 左",
    "right": "r rh rhs right rechts rechte droite droit der derecha derecho destra dx direita 右",
    "either": "e either any b both lr rl leftright leftorright beide beliebig egal ambos cualquiera",
}


def side_named(text: str) -> str | None:
    """`left`, `right` or `either`, which a blank means too; None for any other text."""
    word = re.sub(r"[\W_]|sides?$|hand", "", text.lower())
    if means_none(text):
        return "either"
    return next((side for side, words in _WORDS.items() if word in words.split()), None)
