"""A verified certificate of counts, for `show` and `plot`."""

import msgpack

from checker import CountTheorem
from checker.wire import unpack

from ..ovals.checked import checked_ovals
from ..ovals.presentation import OvalPresentation


def present(data: bytes, theorem: CountTheorem) -> OvalPresentation:
    return OvalPresentation(checked_ovals(msgpack.packb(unpack(data)["proof"]), theorem))
