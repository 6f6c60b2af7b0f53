"""A checked certificate of either kind as text, JSON and LaTeX.

`listed` numbers the ovals or barriers whose boxes are wanted; None is all of them.
"""

from collections.abc import Sequence
from typing import Any

from checker.report import as_json, as_text

from .barriers import CheckedBarriers
from .barriers_listing import barrier_json, barrier_latex, barrier_lines
from .checked import Checked
from .latex import latex_lines
from .listing import box_json, box_lines
from .pieces import pieces


def _numbers(proof: Checked | CheckedBarriers, listed: Sequence[int] | None) -> Sequence[int]:
    curves = proof.theorem.ovals if isinstance(proof, Checked) else proof.theorem.barriers
    return range(len(curves)) if listed is None else listed


def statement_text(proof: Checked | CheckedBarriers, listed: Sequence[int] | None) -> str:
    if isinstance(proof, CheckedBarriers):
        return "\n".join(barrier_lines(proof, _numbers(proof, listed)))
    lines = [as_text(proof.theorem)]
    for k in _numbers(proof, listed):
        lines.append(f"\nBoxes of oval {k}")
        lines += [line for piece in pieces(proof, k) for line in box_lines(piece)]
    return "\n".join(lines)


def statement_json(
    proof: Checked | CheckedBarriers, listed: Sequence[int] | None
) -> dict[str, Any]:
    if isinstance(proof, CheckedBarriers):
        return barrier_json(proof, _numbers(proof, listed))
    result = as_json(proof.theorem)
    for k in _numbers(proof, listed):
        cover = list(map(box_json, pieces(proof, k)))
        result["ovals"][k]["cover"] = cover
    return result


def statement_latex(proof: Checked | CheckedBarriers) -> str:
    return "\n".join(latex_lines(proof) if isinstance(proof, Checked) else barrier_latex(proof))
