"""Every kind of proof has all that the commands need of it."""

from importlib import import_module

from checker.kinds import KINDS
from prover.present.kinds import FOLDERS


def test_each_kind_has_a_folder_with_its_two_entries():
    assert FOLDERS.keys() == KINDS.keys()
    for folder in FOLDERS.values():
        assert callable(import_module(f"prover.present.{folder}.summary").summary)
        assert callable(import_module(f"prover.present.{folder}.presentation").present)
