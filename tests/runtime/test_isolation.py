"""A caller's settings of numpy, warnings and decimals change no result, and are kept."""

import decimal
import warnings
from contextlib import contextmanager
from fractions import Fraction

import numpy as np

import prover
from checker import check
from prover.problem.file import dumps
from tests.support import ROOT


@contextmanager
def strict():
    """`DefaultContext` is what a new `Context` copies."""
    default, usual = decimal.DefaultContext, decimal.Context()
    names = "prec", "rounding", "Emin", "Emax", "clamp", "traps"
    harsh = decimal.Context(2, decimal.ROUND_UP, -2, 2, clamp=1, traps=list(usual.traps))
    try:
        for name in names:
            setattr(default, name, getattr(harsh, name))
        with decimal.localcontext(harsh), np.errstate(all="raise"), warnings.catch_warnings():
            warnings.simplefilter("error")
            before = np.geterr(), list(warnings.filters)
            yield
            assert (np.geterr(), warnings.filters) == before
    finally:
        for name in names:
            setattr(default, name, getattr(usual, name))


def results():
    weak = prover.Problem(system="x'' + x = (1 - x^2) x'/3")
    periods = prover.prove(weak, exact=True, tolerance="1e-3")
    small = prover.Problem("x^2 + y^2", g="(a - x^2)y", parameters={"a": Fraction(123456, 10**9)})
    proof = prover.prove(small)
    ranged = ROOT / "certificates" / "frozen" / "v3_range.msgpack"
    return [
        periods.certificate,
        repr(check(periods).cycles),
        *(
            text(source)
            for source in (periods, proof, ranged)
            for text in (prover.show, prover.latex)
        ),
        repr([proof.ovals, prover.families(small)]),
        prover.sample(small, count=2).csv(),
        dumps(small),
    ]


def test_strict_settings_change_nothing():
    with strict():
        found = results()
    assert found == results()
