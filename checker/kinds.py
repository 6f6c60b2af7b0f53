"""The kinds of proof, by a certificate's `rule`. A kind's modules are imported when it is met."""

from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from .errors import Unreadable


class Kind(NamedTuple):
    """A folder, with the names of the modules that have these functions."""

    folder: str
    decode: str = "certificate"  # decode(top), of an unpacked file
    limits: str = "certificate"  # require_affordable(certificate, size), which returns the work
    rules: str = "rules"  # verify(certificate, each), which returns the theorem
    report: str = "report"  # as_text, as_json, as_repr and as_latex of a theorem
    small_eps: bool = False

    def load(self, module: str) -> ModuleType:
        return import_module(f".{self.folder}.{module}", __package__)


_OVALS = Kind("small_eps", "ovals.decode", "ovals.work", "rules", "ovals.report", small_eps=True)
KINDS = {
    "area": _OVALS,
    "line": _OVALS,
    "darboux": _OVALS._replace(decode="darboux.certificate"),
    "counts": Kind("small_eps.counts", "decode", "limits", small_eps=True),
    "order": Kind("small_eps.orders", small_eps=True),
    "barriers": Kind("concrete.barriers"),
    "periods": Kind("concrete.periods"),
    "plane": Kind("concrete.plane", limits="work"),
    "range": Kind("concrete.ranges"),
}


def kind_of(top: Any, *rules: str) -> Kind:
    """Of an unpacked file; or of a proof within one, which must have one of the `rules`."""
    if type(top) is not dict or top.get("format") != "abelcert":
        raise Unreadable("not an abelcert certificate")
    rule = top.get("rule")
    if rules and rule not in rules:
        raise Unreadable(f"the rule of the inner proof must be one of {', '.join(rules)}")
    if type(rule) is not str or rule not in KINDS:
        raise Unreadable(
            f"unknown kind of certificate{f' {rule[:40]!a}' if type(rule) is str else ''}, which "
            f"a later checker may read; here the rule must be one of {', '.join(KINDS)}"
        )
    return KINDS[rule]


def report(rule: str) -> ModuleType:
    return KINDS[rule].load(KINDS[rule].report)
