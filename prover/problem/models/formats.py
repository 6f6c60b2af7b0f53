"""Which format a file is in, and its text if that is a model's."""

import re
from importlib.util import find_spec

from ...errors import BadInput
from ..equations.model import ModelText
from ..kinds import SBML_SIZE_LIMIT, SIZE_LIMIT, model_format
from ..toml import decoded


def model_text(path: str, data: bytes) -> ModelText | None:
    try:
        text = decoded(data)
    except BadInput:  # such files often have comments in a code page, and only ASCII counts in them
        text = re.sub(r"\r+\n?", "\n", data.decode("latin-1"))
    found = model_format(path, text)
    if len(data) > (limit := SBML_SIZE_LIMIT if found == "sbml" else SIZE_LIMIT):
        raise BadInput(f"past the limit of {limit // 1024} KiB for a problem file")
    match found:
        case "ode":
            from .ode import OdeText

            return OdeText(text)
        case "sbml":
            if not find_spec("libsbml"):
                raise BadInput("reading SBML needs python-libsbml: pip install 'abelcert[sbml]'")
            from .sbml import SbmlText

            return SbmlText(text)
    return None
