"""Which sort of sequence move a walk tries next, and how far it reaches.

Overload gains most from long reversals, rate variation allows only near moves, and changeover wants whole
runs moved. So each *style*, a sort with a reach, is tried in proportion to how much it has lately moved the
energy for its effort. Nothing is remembered from one walk to the next.
"""

from evaluation.jit import inline
from operators.paced.tuning import TUNING
from operators.paced.walk.state import EFFORT, GAIN, SLACK, State
from operators.randomness import Stream, below, uniform


@inline
def load_mix(state: State, temperature: float) -> None:
    """Forget every style's record."""
    for style in range(len(state.mix)):
        state.mix[style, GAIN], state.mix[style, EFFORT], state.mix[style, SLACK] = 1.0, 1.0, temperature


@inline
def choose(state: State, stream: Stream, first: int, end: int, any_share: float) -> int:
    """One of these rows of `State.mix`. Some rounds take any, to notice one that has become useful."""
    if uniform(stream) < any_share:
        return first + below(stream, end - first)
    worth = 0.0
    for style in range(first, end):
        worth += _worth(state, style)
    worth *= uniform(stream)
    for style in range(first, end - 1):
        worth -= _worth(state, style)
        if worth < 0:
            return style
    return end - 1


@inline
def _worth(state: State, style: int) -> float:
    return state.mix[style, GAIN] / state.mix[style, EFFORT]


@inline
def record_round(state: State, style: int, gain: float, effort: int) -> None:
    """Add a round's gain and effort to a style's fading record."""
    state.mix[style, GAIN] = TUNING.style_memory * state.mix[style, GAIN] + gain + 1e-9
    state.mix[style, EFFORT] = TUNING.style_memory * state.mix[style, EFFORT] + effort
