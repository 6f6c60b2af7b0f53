"""The old name of `Presentation.as_json`."""

from .presentation import Presentation

statement_json = Presentation.as_json
