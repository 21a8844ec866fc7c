"""The sorts of sequence move. A *style* is a sort, a reach, and a way to label the models."""

SWAP, INSERT, SHORT_BLOCKS, ROTATE, BLOCKS, REVERSE, RUNS, SOUGHT_REVERSE = range(8)
"""Sorts of sequence move. `ROTATE` exchanges stretches that touch, and `RUNS` splits no run of one model."""

LIKE_SWAP, LIKE_REVERSE, LIKE_ROTATE, LIKE_BLOCKS, LIKE_INSERT, LIKE_RUNS = range(8, 14)
"""Sorts that cut at units with the same label."""
RUN_REVERSE, RUN_INSERT, RUN_SWAP = range(14, 17)
"""Sorts that cut between runs of one label."""

SORT, REACH, LABELLING = range(3)
"""Columns of `Tables.styles`."""

KINDS = 0
"""The labelling by which two models are alike only if swapping them changes no objective."""
