"""Importing matplotlib, which reads the user's settings as it starts and may fail on them."""

import os
import sys
from contextlib import suppress
from importlib import import_module

from ..errors import BadInput


def start_matplotlib() -> None:
    """Leave it as a plain import would, but for a backend that it refuses: figures here use none.

    Jupyter passes its own MPLBACKEND on to commands, whose environment may lack that backend.
    """
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import_module("matplotlib.style")
        import_module("matplotlib.figure")
    except Exception as error:  # settings reach codecs, locales and files, each with its own errors
        reason = "a settings file is not UTF-8" if isinstance(error, UnicodeError) else error
        raise BadInput(
            f"matplotlib cannot start: {reason}. Check your matplotlibrc and style files, and that "
            "MPLCONFIGDIR names a folder that can be written"
        ) from error
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError, RuntimeError):  # the latter if installed backends clash
            sys.modules["matplotlib"].rcParams["backend"] = backend
