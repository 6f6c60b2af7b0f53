"""Every kind of proof has all that the commands need of it."""

from importlib import import_module

import checker
import prover
from prover.present.kinds import KINDS


def test_the_table_names_the_exported_proofs_and_theorems():
    names = {name for names in KINDS.values() for name in names}
    exported = {*prover.__all__, *checker.__all__}
    assert names == {name for name in exported if name.endswith(("Proof", "Theorem"))}


def test_each_folder_has_its_two_entries():
    for folder in KINDS:
        assert callable(import_module(f"prover.present.{folder}.summary").summary)
        assert callable(import_module(f"prover.present.{folder}.presentation").present)
