"""An SBML file as libSBML's document, if all that it says is of the core and is well formed."""

import re
from typing import Any
from xml.parsers import expat

import libsbml

from ...errors import BadInput
from ..equations.model import changes_the_flow
from ..messages import brief, quote

DEPTH_LIMIT = 200  # of elements within each other, which libSBML's stack must hold
# Faults of metaid, SBO terms, annotations and notes, by libSBML's numbers.
_HARMLESS = (range(10307, 10310), range(10400, 10500), range(10700, 10900))


def _require_plain_xml(text: str) -> None:
    parser, open_elements = expat.ParserCreate(), list[str]()

    def start(name: str, _: object) -> None:
        if not open_elements and name.rpartition(":")[2] != "sbml":
            raise BadInput(f"this XML is not SBML: its first element is {quote(name)}")
        open_elements.append(name)
        if len(open_elements) > DEPTH_LIMIT:
            raise BadInput(f"its elements are past the nesting limit of {DEPTH_LIMIT}")

    def doctype(*_: object) -> None:
        raise BadInput("SBML has no DOCTYPE, and its entities are not read; remove it")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
    parser.EndElementHandler = lambda _: open_elements.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise BadInput(f"not valid XML: {error}") from None


def document(text: str) -> Any:
    # The text is decoded already, whatever its first line says.
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A\s*+<\?xml[^>]*+>", "", text)
    _require_plain_xml(text)
    found = libsbml.readSBMLFromString(text)
    for plugin in map(found.getPlugin, range(found.getNumPlugins())):
        name = plugin.getPackageName()
        if found.getLevel() > 2 and name != "l3v2extendedmath" and found.getPackageRequired(name):
            raise BadInput(changes_the_flow(f"the SBML package {name}"))
    for error in map(found.getError, range(found.getNumErrors())):
        grave = error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
        if grave and not any(error.getErrorId() in numbers for numbers in _HARMLESS):
            reason = brief(" ".join(error.getShortMessage().split()), 200)
            raise BadInput(f"line {error.getLine()}: not valid SBML: {reason}")
    if found.getModel() is None:
        raise BadInput("the file holds no model")
    return found
