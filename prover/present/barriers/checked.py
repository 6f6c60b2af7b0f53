"""A verified certificate of barriers, with its field as the prover has it."""

from dataclasses import dataclass

from checker import ConcreteTheorem
from checker.concrete.barriers.certificate import BarrierCertificate

from ...exact.field import Field


@dataclass(frozen=True)
class CheckedBarriers:
    certificate: BarrierCertificate
    theorem: ConcreteTheorem
    field: Field
