"""The method's constants, each with its reason. They are the same for every network."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # The model of ties.
    typical_weight: float = 0.75  # the quantile that counts as 1: a few heavy edges cannot decide
    prior_edges: float = 3.0  # draw a rate to the common one, or a lone pair's would be huge
    least_contrast: float = 1.01  # of a rate inside to that between: a tie must never repel
    activity_rounds: int = 30  # θ has settled by then
    walks: int = 20_000  # give the excess of triangles to a few percent

    # The model of judgments.
    usual_repetition: float = 0.3  # the correlation of errors on a pair, until it is measured
    least_dispersion: float = 0.25  # a rating counts as four answers at most, however steady
    confusion: float = 1.0  # 1 takes the rate of the group that a wrong yes leads to; 0 the mean
    often_compared: int = 10  # judged pairs between two groups, which then are truly two
    enough_to_test: int = 100  # held-out pairs inside groups: ten times as many prove noise
    enough_pairs: int = 5  # an item, to prove noise: with fewer, real classes look like it too
    borne_out: float = 0.75  # their mean answer that needs no test: a matcher may list no noes

    # Its sampling.
    evenness: float = 4.0  # added to a group's size in the prior: at 0, large ones swallow small
    most_alone: float = 100  # prior odds: without a limit, a sparse fit explains every yes away
    large_group: int = 5  # smaller ones merge by single moves
    merge_prior: float = 0.6  # of what it gives a merge: there are many ways to be two groups
    sweeps_a_step: int = 3  # after which a sample is mostly new
    learning_steps: int = 12  # the rates have settled by then
    settling_steps: int = 8  # of a chain, before its samples count
    samples: int = 30  # of a chain: ten chains give a probability to about 0.04
    samples_for_labels: int = 60  # more do not change them

    # Whether the communities are real.
    folds: int = 10  # holding out a tenth of the edges hardly changes the partition
    enough_held_out: int = 20_000  # edges: more would not change the verdict
    clear: float = 2.6  # standard deviations: one false alarm in 200
    beyond_doubt: float = 5  # further folds would not change the verdict
    suggestive: float = 1.0  # enough to keep, with a warning, what cannot stand out more
    sparse_degree: float = 3  # edges a node, below which real communities may not stand out
    triangle_discount: float = 2  # the power of their excess: at 1, closing triangles can pass
    open_folds: int = 5  # of the edges that close no triangle, which are few
    open_held_out: int = 1_000  # in a fold: their ends' common neighbours are listed
    open_overcount: float = 1.5  # of the variance, by chance cycles, as measured on null models
    significant: float = 0.01  # strict, since with few edges to test the p-value is rough
    tied_deviations: float = 4  # for a warning that the mask follows the communities,
    tied_ratio: float = 1.25  # which needs a difference that matters too: in the odds,
    tied_difference: float = 0.2  # and in the shares that the warning states

    # The mask as evidence.
    most_dispersion: float = 1.3  # pairs observed one by one give 1, and cliques or stars 1.6 up
    underrated: float = 3  # first labels flatter the edges, and their errors blur the non-edges

    # Attributes.
    topics: int = 64  # to which many counts are reduced, so that a comparison is quick
    outlier: float = 3  # standard deviations: one wild value must not flatten a column
    false_alarms: float = 0.01  # the chance that attributes which say nothing get any weight
    highest_correlation: float = 0.95  # at 1 a column's weight would be infinite
    least_attribute_weight: float = 0.05  # edges a node: less is not worth the slower fit
    most_attribute_weight: float = 4.0  # the edges must still count
    sharpness: float = 3.0  # 1 would draw ties as noisy as the edges, not the likeliest
    neighbours: int = 10  # of a node that can be compared with all others
    trees: int = 3  # if it cannot: groupings of like nodes,
    neighbours_a_tree: int = 2  # and ties in each. Together they keep the cost linear

    # The search.
    most_sweeps: int = 20  # of moves: later ones move next to nothing
    lowest_step: int = -4  # of √2 each: below a quarter, whole communities merge
    lowest_step_for_count: int = -10  # few communities in a sparse network lie far below that
    mostly_observed: float = 2 / 3  # of pairs. With fewer, the labels' cost falls in proportion,
    least_cost: float = 0.5  # down to this share of it: lower, chance would pay for communities
    fewest_starts: int = 2  # the fewest that can disagree
    most_starts: int = 10  # more add little to the agreement between seeds
    edges_of_all_starts: int = 1_000_000  # in a large network chance matters less, and time more
    reach: int = 2  # steps around the chosen one that have a say in the consensus
    passes: int = 2  # of multilevel moves: the second can move what the first merged
    nearly: float = 2 / 3  # of a given count: the rest can be made up by splitting
    first_cut: float = 0.5  # of a community's rate: from 1 up, even a random network is cut
    next_cut: float = 1.4  # times the last: the ladders' step
    label_reach: float = 0.9  # how much of a known label passes along an edge
    label_rounds: int = 20  # it has faded by then

    # Waves.
    first_mobility: float = 0.05  # before it is estimated: from 0, nobody would ever move
    path_sweeps: int = 10  # to settle the mobility, and as many for the probabilities
    bonds: tuple[float, ...] = (
        1.0,
        0.3,
    )  # edges to a node's next copy: for lasting and brief events
    most_events: int = 100  # tried from one partition, the largest: each takes a pass

    # Questions.
    more_classes: float = 1.4  # than the share of same pairs suggests: chosen pairs match often
    most_colourings: int = 1000  # small chances must be told apart: 128 lose 0.06 AMI to 512
    work_of_colourings: int = 100_000_000  # in visits to a pair or a colour: about a second,
    fewest_colourings: int = 64  # unless that buys fewer than these
    sweeps_a_binding: int = 4  # a move of whole clusters costs as much as several sweeps
    clusterings: int = 4  # by which two questions are found alike: more change nothing
    misfit: float = 0.03  # the share of doubt that stays, however sure the model is
    core: float = 0.5  # the power of a cluster's size in a gain: at 1, one class takes the budget
    core_share: float = 0.5  # of a class: a larger cluster has little left to grow by
    crowding: float = 0.25  # how fast gains fall with the matches that a batch holds for a node,
    crowding_smaller: float = 0.5  # for the smaller cluster, which would move,
    crowding_larger: float = 0.25  # and for the larger, which may be impure

    # Stability.
    dropped: float = 0.1  # of the edges or answers: what another day's study might have missed
    refits: int = 30  # 0.95 then allows one move, and a node's figure is good to about 0.07

    # Results.
    most_levels: int = 6  # as many as a reader will look at
    dense: float = 0.5  # of a group's pairs are tied, at the finest level
    unknown_as_absent: float = 0.25  # there: at 0, a bait and all its prey would pass for a clique
    clear_inside: float = 1.7  # as `clear`: inside flat communities the deviation measures 0.65
    steps_down: int = 20  # for coarser levels: to a thousandth of the resolution
    sweeps_again: int = 4  # without some edges, from labels that have settled
    negligible_share: float = 0.01  # of a node's own: memberships stay sparse
    pair_rounds: int = 15  # the pairs' θ and rates have settled by then
    pair_folds: int = 4  # at most, for the four weights of a score,
    pair_held_out: int = 2_000  # which so many held-out edges fix well,
    pair_draws: int = 10_000  # with so many non-edges of each of three kinds
    least_community_term: float = 0.01  # no other term can rank the pairs that have no path


TUNING = Tuning()
