"""Bytes to `Certificate`: exact types, exact keys, and every limit but the one on work."""

from collections.abc import Callable
from typing import Any

import msgpack

from . import limits
from .certificate import (
    LABELS,
    Arc,
    Box,
    Certificate,
    Claim,
    Cover,
    CriticalLeaf,
    Crossing,
    L,
    Leaf,
    Oval,
    Split,
    System,
    Terms,
    Tube,
)
from .errors import Unreadable
from .exact import Q, Rational
from .statement import Cycle

VERSION = 1


def _need(holds: bool, complaint: str) -> None:
    if not holds:
        raise Unreadable(complaint)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    _need(len(result) == len(pairs), "a map has a duplicate key")
    return result


def _unpack(data: bytes) -> Any:
    _need(len(data) <= limits.FILE_BYTES, f"past the limit of {limits.FILE_BYTES} bytes a file")
    try:
        # Skipping allocates nothing, so a header cannot reserve memory that the file does not fill.
        reader = msgpack.Unpacker(max_buffer_size=limits.FILE_BYTES)
        reader.feed(data)
        reader.skip()
        return msgpack.unpackb(data, use_list=False, object_pairs_hook=_without_duplicates)
    except msgpack.OutOfData:
        raise Unreadable("not a certificate: the file is empty or cut short") from None
    except (ValueError, OverflowError, RecursionError, msgpack.UnpackException):
        raise Unreadable("not a certificate: the file is not one msgpack value") from None


def _fields(value: Any, what: str, *keys: str) -> list[Any]:
    if type(value) is not dict or value.keys() != set(keys):
        raise Unreadable(f"{what} must be a map with exactly the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def _array(value: Any, what: str, length: int | None = None) -> tuple[Any, ...]:
    if type(value) is not tuple or length not in (None, len(value)):
        raise Unreadable(f"{what} must be an array" + (f" of {length}" if length else ""))
    return value


def _word(value: Any, what: str, *choices: str) -> str:
    if type(value) is not str or value not in choices:
        raise Unreadable(f"{what} must be one of {', '.join(choices)}")
    return value


def _integer(value: Any, what: str) -> int:
    if type(value) is int:
        return value
    _need(type(value) is bytes and len(value) > 0, f"{what} must be an integer")
    _need(
        8 * len(value) <= limits.INTEGER_BITS,
        f"{what} is past the limit of {limits.INTEGER_BITS} bits",
    )
    return int.from_bytes(value, "big", signed=True)


def _integers(value: Any, what: str, length: int | None = None) -> tuple[int, ...]:
    return tuple([_integer(item, what) for item in _array(value, what, length)])


def _denominator(value: Any) -> int:
    denominator = _integer(value, "a denominator")
    _need(denominator > 0, "a denominator must be positive")
    return denominator


def _level(value: Any) -> Rational:
    numerator, denominator = _array(value, "a level", 2)
    return Q(_integer(numerator, "a level"), _denominator(denominator))


def _polynomial(value: Any) -> Terms:
    denominator, terms = _fields(value, "a polynomial", "denominator", "terms")
    denominator = _denominator(denominator)
    result: Terms = {}
    for term in _array(terms, "terms"):
        i, j, coefficient = _integers(term, "a term", 3)
        _need(i >= 0 and j >= 0, "an exponent is negative")
        _need(i + j <= limits.DEGREE, f"a polynomial is past the degree limit of {limits.DEGREE}")
        _need(coefficient != 0 and (i, j) not in result, "a term is zero or repeated")
        result[i, j] = Q(coefficient, denominator)
    return result


def _system(value: Any) -> System[Terms]:
    keys = ("first_integral", "integrating_factor", "field", "perturbation")
    pairs = [_array(pair, key, 2) for key, pair in zip(keys, _fields(value, "system", *keys))]
    return System(*(_polynomial(polynomial) for pair in pairs for polynomial in pair))


def _crossing(value: Any) -> Crossing:
    side, lo, hi = _array(value, "a crossing", 3)
    side = _word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, _integer(lo, "a crossing"), _integer(hi, "a crossing"))


def _series(value: Any, what: str) -> tuple[int, ...]:
    _need(len(_array(value, what)) > 0, f"{what} is empty")
    _need(len(value) <= limits.ORDER + 1, f"{what} is past the order limit of {limits.ORDER}")
    return _integers(value, what)


def _tube(value: Any, rule: str) -> Tube:
    keys = ("centre", "half_width") + (("quotient",) if rule == "line" else ())
    centre, half_width, *quotient = _fields(value, "a tube", *keys)
    return Tube(
        _series(centre, "a centre line"),
        _integer(half_width, "a half-width"),
        _series(quotient[0], "a quotient") if quotient else (),
    )


def _leaf(value: dict[str, Any], rule: str) -> Leaf:
    label = _word(value.get("label"), "a box's label", *LABELS)
    extra = {"on": ("over", "crossings", "tube"), "fail": ("over", "crossings")}.get(label, ())
    _fields(value, f"a box labelled {label}", "label", "contribution", *extra)
    stated = _array(value["contribution"], "a contribution")
    pairs = (_integers(pair, "a contribution's interval", 2) for pair in stated)
    arc = None
    if extra:
        crossings = tuple(map(_crossing, _array(value["crossings"], "crossings", 2)))
        arc = Arc(_word(value["over"], "over", "x", "y"), crossings)
    tube = _tube(value["tube"], rule) if label == "on" else None
    return Leaf(label, tuple((lo, hi) for lo, hi in pairs), arc, tube)


def _critical_leaf(value: dict[str, Any]) -> CriticalLeaf:
    if _word(value.get("label"), "a critical cover's label", "regular", "critical") == "critical":
        _fields(value, "a critical leaf", "label")
        return CriticalLeaf(None)
    _, direction = _fields(value, "a regular leaf", "label", "direction")
    return CriticalLeaf(_integers(direction, "a direction", 2))


def _cover(value: Any, leaf: Callable[[dict[str, Any]], L]) -> Cover[L]:
    bits, root, nodes = _fields(value, "a cover", "bits", "root", "tree")
    bits = _integer(bits, "bits")
    _need(0 <= bits <= limits.GRID_BITS, f"bits is outside the limits 0 to {limits.GRID_BITS}")
    tree: list[Split | L] = []
    depths = [0]  # of the subtrees still to come
    for node in _array(nodes, "a tree"):
        _need(bool(depths), "a tree goes on after its last leaf")
        depth = depths.pop()
        if type(node) is dict:
            tree.append(leaf(node))
        else:
            _need(depth < limits.DEPTH, f"a tree is past the depth limit of {limits.DEPTH}")
            axis, position = _array(node, "a split", 2)
            tree.append(Split(_word(axis, "an axis", "x", "y"), _integer(position, "a split")))
            depths += [depth + 1, depth + 1]
    _need(not depths, "a tree lacks a leaf")
    return Cover(bits, Box(*_integers(root, "a root", 4)), tuple(tree))


def _oval(value: Any, rule: str) -> Oval:
    family, level, cover = _fields(value, "an oval", "family", "level", "cover")
    _need(
        type(family) is str and len(family) <= limits.NAME_LENGTH,
        f"a family's name must be text within the limit of {limits.NAME_LENGTH} characters",
    )
    return Oval(family, _level(level), _cover(cover, lambda node: _leaf(node, rule)))


def _cycle(value: Any) -> Cycle:
    inner, outer, stability = _fields(value, "a cycle", "inner", "outer", "stability")
    stability = _word(stability, "a stability", "attracting", "repelling")
    return Cycle(_integer(inner, "inner"), _integer(outer, "outer"), stability)


def _claim(value: Any) -> Claim:
    count, cycles = _fields(value, "the claim", "limit_cycles", "cycles")
    return Claim(_integer(count, "limit_cycles"), tuple(map(_cycle, _array(cycles, "cycles"))))


def decode(data: bytes) -> Certificate:
    top = _unpack(data)
    _need(type(top) is dict and top.get("format") == "abelcert", "not an abelcert certificate")
    version = _integer(top.get("version"), "the format version")
    _need(version == VERSION, f"unknown format version {version}; this checker reads {VERSION}")
    keys = ("format", "version", "system", "rule", "ovals", "critical_cover", "claim")
    _, _, system, rule, ovals, critical_cover, claim = _fields(top, "a certificate", *keys)
    rule = _word(rule, "the rule", "area", "line")
    return Certificate(
        _system(system),
        rule,
        tuple(_oval(oval, rule) for oval in _array(ovals, "ovals")),
        _cover(critical_cover, _critical_leaf),
        _claim(claim),
    )
