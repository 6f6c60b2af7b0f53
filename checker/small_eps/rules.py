"""A proof by ovals: the paper's rules, with only those extensions that the certificate uses."""

from typing import NamedTuple

from ..errors import require
from ..statement import Each
from .ovals.certificate import Certificate
from .ovals.oval import CheckedOval, Setting
from .ovals.statement import Theorem
from .ovals.system import Method
from .ovals.theorem import check_covered, conclude, setting_of


class Findings(NamedTuple):
    """The theorem, and what the rules of a further kind of proof may build on."""

    theorem: Theorem
    setting: Setting
    ovals: list[CheckedOval]


def _method(certificate: Certificate) -> Method:
    if certificate.darboux:
        from .darboux.method import DarbouxMethod

        return DarbouxMethod(certificate.darboux)
    if certificate.rule == "line":
        from .line import LineMethod

        return LineMethod()
    return Method()


def findings(certificate: Certificate, each: Each) -> Findings:
    setting = setting_of(certificate, _method(certificate))
    checked = check_covered(certificate, setting, each)
    if len(checked) < len(certificate.ovals):
        from .mirror import check_images

        checked |= check_images(certificate, setting, checked)
    ovals = [checked[number] for number in range(len(certificate.ovals))]
    return Findings(conclude(certificate, setting.method, ovals), setting, ovals)


def verify(certificate: Certificate, each: Each = map) -> Theorem:
    require(bool(certificate.ovals), "claim", "there is no oval")
    return findings(certificate, each).theorem
