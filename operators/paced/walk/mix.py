"""Which sort of sequence move a walk tries next, and how far it reaches.

Overload gains most from long reversals, rate variation allows only near moves, and changeover wants whole
runs moved. So each *style*, a sort with a reach, is tried in proportion to how much it has lately moved the
energy for its effort. Nothing is remembered from one walk to the next.
"""

from evaluation.jit import inline
from operators.paced.walk.state import EFFORT, GAIN, SLACK, State
from operators.paced.walk.tables import Tables
from operators.randomness import Stream, below, uniform

_ANY_SHARE = 0.08
"""This share of rounds take any style, so that one which has become useful is noticed."""
_MEMORY = 0.99
"""What is left of a style's record after each of its rounds."""


@inline
def load_mix(tables: Tables, state: State, temperature: float) -> None:
    for style in range(len(tables.styles)):
        state.mix[style, GAIN], state.mix[style, EFFORT], state.mix[style, SLACK] = 1.0, 1.0, temperature


@inline
def choose_style(tables: Tables, state: State, stream: Stream) -> int:
    styles = len(tables.styles)
    if uniform(stream) < _ANY_SHARE:
        return below(stream, styles)
    worth = 0.0
    for style in range(styles):
        worth += _worth(state, style)
    worth *= uniform(stream)
    for style in range(styles - 1):
        worth -= _worth(state, style)
        if worth < 0:
            return style
    return styles - 1


@inline
def _worth(state: State, style: int) -> float:
    return state.mix[style, GAIN] / state.mix[style, EFFORT]


@inline
def record_round(state: State, style: int, gain: float, effort: int) -> None:
    state.mix[style, GAIN] = _MEMORY * state.mix[style, GAIN] + gain + 1e-9
    state.mix[style, EFFORT] = _MEMORY * state.mix[style, EFFORT] + effort
