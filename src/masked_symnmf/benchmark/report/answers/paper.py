"""Which of the paper's claims hold?"""

import textwrap

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Answer, Figure, listed
from masked_symnmf.benchmark.report.sections.claims import VERDICTS, Claim, claims_of
from masked_symnmf.benchmark.report.study import Study
from masked_symnmf.network.wording import counted

QUESTION = "Which of the paper's claims hold?"
_MARKS = dict(zip(VERDICTS, [("o", "#1c1c1c"), ("X", "#B2182B"), ("o", "white")], strict=True))


def answer(study: Study) -> Answer | None:
    claims, uncovered = claims_of(study)
    if not claims:
        return None
    with_verdict = {v: [claim.text for claim in claims if claim.verdict == v] for v in VERDICTS}
    tally = listed(
        [
            f"{len(texts)} {'is' if len(texts) == 1 else 'are'} {v}"
            for v, texts in with_verdict.items()
            if texts
        ]
    )
    text = [
        "The paper is that of Liu, Gu and Zhang, whose models this project implements. "
        f"This run covers {len(claims)} of its claims: {tally}."
    ]
    if uncovered:
        text[0] += f" It cannot judge {counted(uncovered, 'other')}; the paper config covers all."
    if failed := with_verdict["not reproduced"]:
        text.append(f"Not reproduced: {' '.join(f'“{claim}.”' for claim in failed)}")
    caption = "Each claim that this run covers. Its rule and evidence are among the details."
    return Answer(QUESTION, text, Figure("which-claims-hold", caption, _picture(claims)))


def _picture(claims: list[Claim]) -> plotting.Figure:
    claims = sorted(claims, key=lambda claim: VERDICTS.index(claim.verdict))
    drawing, axes = plotting.wide(0.1 + 0.19 * len(claims))
    for row, claim in enumerate(claims):
        marker, face = _MARKS[claim.verdict]
        edge = "#1c1c1c" if face == "white" else face
        axes.plot(VERDICTS.index(claim.verdict), row, marker, mfc=face, mec=edge, ms=6)
    axes.set_yticks(range(len(claims)), [textwrap.fill(claim.text, 85) for claim in claims])
    axes.set_xticks(range(3), [verdict.replace(" ", "\n") for verdict in VERDICTS])
    axes.set(xlim=(-0.5, 2.5), ylim=(len(claims) - 0.5, -0.5))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    return drawing
