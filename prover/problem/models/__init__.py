"""Model files of other programs: XPPAUT and SBML (docs/model-files.md)."""
