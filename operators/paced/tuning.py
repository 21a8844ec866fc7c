"""The constants of the search on a paced line. docs/local-search.md explains the words used here."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Each was chosen by measurement on several families of lines. Kernels compile them in."""

    # Walks
    round_moves: int = 128
    """Moves between changes of the temperature and of the penalty."""
    penalty_change: float = 0.02
    """The share by which the penalty rises after an infeasible round, and falls after a feasible one."""
    mildest: float = 0.1
    strictest: float = 300.0
    """The penalty's range, in steps for a usual task's time. On a tight line a small excess must tell."""
    strict: float = 30.0
    """The same for splices and refits, which have no second try."""
    rule_price: float = 1e9
    """In steps, for a rule on the sequence: more than breaking it could gain."""
    guide: float = 0.5
    """The price of a term's guide, as a share of the term's own."""
    units_per_task: float = 2.0
    least_sequence_share: float = 0.15
    """Effort is divided as if a task were so many units, but a short sequence still gets this share."""
    slack_rise: float = 0.1
    slack_fall: float = 0.998
    """A screen opens quickly when a move beats its estimate, and closes slowly."""
    most_surprise: float = 3.0
    """In steps. The gain in a higher rank, which is rare and huge, must not open the screens for long."""
    short_plan: int = 200
    copy_pause: int = 30
    """After a plan is handed to the pool, none is for this many ticks per gene past a short plan's."""

    # Steps
    step_samples: int = 96
    step_cells: int = 20_000_000
    """Steps are sampled from so many moves, or from fewer if units times stations make them dear."""
    step_reach: int = 8
    """Sampled swaps are among this many positions, as most accepted ones are."""

    # Moves on the balance
    exchange_share: float = 0.7
    """Of the rounds on a balance, where exchanges can be used. The others try chains."""
    chain_links: int = 4
    """Longer chains are accepted too seldom to pay."""
    longest_drag: int = 12
    """The most tasks that one move may shift, besides those tied together."""
    restaff_share: float = 0.15
    taken_along: int = 48
    """Of chains, those that begin with a change of workers; and the most tasks that they take with them."""
    carried_share: float = 0.3
    """Of a unit's work between the launch interval and the window, this is guessed to become overload."""
    surplus_share: float = 0.5
    """And this share of the work by which a station's whole day exceeds its time."""

    # Moves on the sequence
    reaches: tuple[int, ...] = (6, 32, 128, 1024)
    """How far apart a move's ends may be. Each sort of move is tried at each."""
    span: int = 32
    stride: int = 13
    """One end of every move of a round lies in a span that fits the processor's cache. Then it advances."""
    style_memory: float = 0.99
    """What is left of a style's record after each of its rounds."""
    any_style: float = 0.08
    any_focus: float = 0.3
    """The shares of rounds that choose blindly, to notice a choice that has become useful."""
    most_gain: float = 3.0
    """In temperatures: one lucky move must not make its style look good for long."""
    lengthy: int = 16
    """Where every term sees no further than a window, a move longer than this counts for no more."""
    tries_at_trouble: int = 16
    """Moves tried at a position that a term has named, before it is asked for another."""
    match_tries: int = 48
    """Positions looked at for a unit with the same label."""
    quick_ticks: int = 20
    """Sequence terms that take longer wait until the flow has been estimated."""
    short_piece: int = 3
    """An estimate follows the operators through pieces up to this long; longer ones absorb a change."""
    reversal_run: int = 32
    """The cuts that one search for a reversal tries."""

    # Starts of walks
    squeeze_share: float = 0.3
    widen_share: float = 0.1
    """On an open line, the shares of walks that start with a station fewer, and with one more."""
    today_share: float = 0.5
    """Of walks, where moved tasks count: those that start again from today's balance."""

    # After the walks
    resequence_share: float = 0.3
    """Moves on sequences alone, for each move asked for. A good balance serves a whole range of the front."""
    resequence_moves: int = 200
    resequence_heats: tuple[float, float] = (0.25, 0.02)
    """The moves per unit of such a walk, and its highest first heat and its last."""
    passed: int = 2000
    splices: int = 12
    """In an epoch: the balances sampled from the walks, and the plans spliced from them."""
    splice_cuts: int = 400
    splice_stations: int = 1000
    """At each place: the cuts from each source, and the likeliest stations, which are scored in full."""
    pairings: int = 1000
    spliced_pairings: int = 400
    own_pairings: int = 2500
    """Plans paired in an epoch on a 30 x 45 line: with one balance, where splices do most, and per model."""
    near_share: float = 0.5
    near_rivals: int = 8
    """This share of the plans that give a balance are the nearest to their taker of so many."""
    given_shares: tuple[float, ...] = (0.0, 0.3, 1.0)
    given_odds: tuple[float, ...] = (0.3, 0.2, 0.5)
    """The share of its other balances that a giver adds to the first, and how often."""

    # Refits
    refit_nodes: float = 0.5
    refit_nodes_with_setups: float = 50.0
    """Beam nodes for each move. Annealing does well without setups, and poorly with them."""
    refit_widths: tuple[int, int] = (256, 16_384)
    """Each doubling of a beam's width is half as likely, so that all widths get the same time."""
    refit_stations: int = 12
    short_refit_share: float = 0.15
    """A refit takes up to so many stations, or in this share of cases only a few."""
    refit_jitter: float = 0.03
    """Noise in a beam, as a share of the gap between the present balance and its bound."""
    refit_knots: int = 128
    """The loads at which a station's cost is worked out."""
    levelling_widths: tuple[int, ...] = (64, 2048, 2048)
    levelling_jobs: int = 400
    """The beams that make a level plan. With more tasks than this over all models, they narrow."""
    evenness: float = 4.0
    """In a level plan, a load one mean task off the mean costs as much as this many mean tasks of setup."""
    relaunch_share: float = 0.7
    relaunches: int = 3
    relaunch_moves: int = 1500
    relaunch_heats: tuple[float, float] = (0.3, 0.03)
    """How often refits start from a fresh sequence: the best of so many walks, with these moves per unit."""
    relaunch_rounds: int = 4
    relaunch_width: int = 512
    """Balances settle only after several rounds of the models, so narrow beams serve best."""

    # Constructions
    first_nodes: int = 500_000
    most_nodes: int = 16_000_000
    """One call's budget doubles from the first to the most, when packing is the whole problem."""
    shared_nodes: int = 200_000
    """The mean budget of a call, when packing only helps."""
    pass_nodes: int = 1_500_000
    """About an epoch's work. A call makes no more greedy passes than fit this, times the calls so far."""
    longer_lines: int = 3
    """How many station counts above the fewest get a first plan, where stations are traded for something."""
    sampled_aims: int = 8
    """How many loads one call of the sampling beam tries."""
    usual_setup: float = 0.2
    """The quantile of the setups into a task that a good order is taken to pay."""
    worker_runs: int = 2
    """The widest worker beam of a call takes about one part in so many of its nodes."""
    worker_doubts: tuple[float, float] = (0.1, 0.25)
    worker_crowdings: tuple[float, float] = (0.1, 0.5)
    worker_powers: tuple[float, float] = (0.75, 1.05)
    worker_urgencies: tuple[float, float] = (-1.0, 4.0)
    """The ranges from which each worker beam draws its prices. No one setting suits every line."""
    narrow_end_share: float = 0.85
    """Of worker beams, those that start from the end of the line that offers fewer tasks."""

    # Variation
    whole_share: float = 0.5
    """How often a part passes on whole: good sequences and good balances are worth pairing as they are."""
    swap_share: float = 0.4
    flip_share: float = 0.3
    """Of mutations, those on the sequence; and of the others, those that change a side, or a worker, too."""
    cut_shift: float = 0.05
    """In stations: how far a random key typically moves a cut from where it would split the work evenly."""
    key_levels: int = 48
    cut_levels: int = 15
    """The values of a unit's or a task's key, and of a cut's, that are worth telling apart."""


TUNING = Tuning()
