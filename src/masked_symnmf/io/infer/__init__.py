"""From a table and the user's options to a `Reading`, or to a question. All guessing is here.

Each layout has a function that makes a `LayoutClaim` on a table, or gives None.
"""

from masked_symnmf.errors import InputError
from masked_symnmf.io.infer import grids, judgments, lists, pairs
from masked_symnmf.io.infer.header import LayoutClaim, Strength, guess_body
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Table
from masked_symnmf.io.waves import refuse_judgments

_CLAIMANTS = (
    ("matrix", grids.claim_roster),
    ("piles", judgments.claim_piles),
    ("judgments", judgments.claim),
    ("matrix", grids.claim_square),
    ("sif", lists.claim_sif),
    ("nominations", lists.claim_nominations),
    ("neighbours", lists.claim_neighbours),
    ("two-mode", grids.claim_two_mode),
    ("edges", pairs.claim),
)
_WITHOUT_WAVES = ("matrix", "sif", "neighbours")  # they have no room for a further column


def infer(table: Table) -> Reading:
    """By the first layout that is sure, or else the clear winner."""
    origin, stated = table.origin, table.origin.options.layout
    table.require_rows()
    guess, claims = guess_body(table), list[tuple[str, LayoutClaim]]()
    for layout, make_claim in _CLAIMANTS:
        is_allowed = stated in (None, layout) or (stated, layout) == ("judgments", "piles")
        is_allowed &= layout not in _WITHOUT_WAVES or not origin.options.has_waves
        if is_allowed and (claim := make_claim(guess)):
            if layout in ("judgments", "piles") and origin.options.has_waves:
                raise refuse_judgments(origin)
            if stated or claim.strength is Strength.SURE:
                return claim.reading()
            claims.append((layout, claim))
    if not claims and origin.options.has_waves:
        raise origin.error(
            f"give each wave a file of its own, with {origin.option('wave', 'each')}"
        )
    if not claims:
        raise origin.error(f"it does not have the form of {origin.option('layout', stated)}")
    strongest = max(claim.strength for _, claim in claims)
    best = [(layout, claim) for layout, claim in claims if claim.strength == strongest]
    if len(best) == 1 and strongest is not Strength.BOLD:
        return best[0][1].reading()
    rivals = best if len(best) > 1 else [best[0], claims[-1]]
    choices = (f"{origin.option('layout', layout)} if {claim.reason}" for layout, claim in rivals)
    raise InputError(f"{origin.name} can be read in two ways. Pass {'; or '.join(choices)}")
