"""SBML's reactions and rules as two rates.

A species stands for what its id means in a formula: its concentration, unless it has only
substance units. A reaction's law is an amount in a unit of time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...errors import BadInput
from ..equations.model import (
    Model,
    ModelText,
    changes_the_flow,
    named,
    number,
    outside,
    parameter_name,
    quotient,
    require_two,
    term,
)
from ..equations.terms import Definition
from ..formula.names import COUNT_LIMIT, reached, require_unique
from ..formula.tree import Node
from .mathml import converted, exact
from .sbml_document import document


def _place(element: Any) -> str:
    return f"line {element.getLine()}"


def _locals(reaction: Any) -> list[Any]:
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(k) for k in range(law.getNumParameters())]


def _references(reaction: Any) -> Iterator[tuple[int, Any]]:
    yield from ((-1, each) for each in reaction.getListOfReactants())
    yield from ((1, each) for each in reaction.getListOfProducts())


def _has_outside(node: Node) -> bool:
    """Such as time."""
    return node.kind == "outside" or any(map(_has_outside, node.operands))


def _refuse_jumps(model: Any) -> None:
    for event in model.getListOfEvents():
        if event.getNumEventAssignments():
            raise BadInput(f"{_place(event)}: {changes_the_flow('an event')}")
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise BadInput(f"{_place(rule)}: {changes_the_flow('an algebraic rule')}")
    for reaction in model.getListOfReactions():
        if reaction.getFast():
            raise BadInput(f"{_place(reaction)}: {changes_the_flow('a fast reaction')}")


class _Reader:
    def __init__(self, model: Any) -> None:
        _refuse_jumps(model)
        self.sbml = model
        self.species = {each.getId(): each for each in model.getListOfSpecies()}
        self.reactions = {each.getId(): each for each in model.getListOfReactions()}
        self.functions = {each.getId(): each for each in model.getListOfFunctionDefinitions()}
        references = (each for r in self.reactions.values() for _, each in _references(r))
        quantities = [*model.getListOfSpecies(), *model.getListOfCompartments()]
        quantities += *model.getListOfParameters(), *(r for r in references if r.isSetId())
        self.quantities = {each.getId(): each for each in quantities}
        ids = (*quantities, *model.getListOfReactions(), *model.getListOfFunctionDefinitions())
        if len(ids) > COUNT_LIMIT:
            raise BadInput(f"past the limit of {COUNT_LIMIT} species, parameters and reactions")
        require_unique((each.getId() for each in ids), "parts of the model")
        require_unique((rule.getVariable() for rule in model.getListOfRules()), "rules")
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.assigned = {each.getSymbol(): each for each in model.getListOfInitialAssignments()}
        for name, each in (self.rules | self.assigned).items():
            self._require(name, _place(each))
        self.changes = self._changes()
        ruled = [name for name, rule in self.rules.items() if rule.isRate()]
        self.variables = [name for name in self.quantities if name in (*ruled, *self.changes)]
        require_two(self.variables)
        self.moving = {*self.variables, *self.rules, *self.reactions}
        self.spelt = self._spellings()

    def _require(self, name: str, place: str) -> None:
        if name not in self.quantities and name not in self.reactions:
            raise BadInput(f"{place}: the model has no species, parameter or compartment {name!r}")

    def _changes(self) -> dict[str, list[tuple[int, Any, Any]]]:
        """For each species that reactions change: a sign, the reference and the reaction."""
        found = defaultdict(list)
        for reaction in self.reactions.values():
            references = [*_references(reaction)]
            for sign, each in references:
                if (name := each.getSpecies()) not in self.species:
                    raise BadInput(f"{_place(each)}: the model has no species {name!r}")
                own = [(s, self._fixed_count(e)) for s, e in references if e.getSpecies() == name]
                counts = [s * count for s, count in own if count is not None]
                catalyst = len(counts) == len(own) and not sum(counts)
                species = self.species[name]
                if catalyst or species.getBoundaryCondition() or species.getConstant():
                    continue
                if name in self.rules:
                    raise BadInput(
                        f"{_place(each)}: both a rule and a reaction change {name}; if the rule "
                        'alone is to hold, give the species boundaryCondition="true"'
                    )
                found[name].append((sign, each, reaction))
        return found

    def _fixed_count(self, reference: Any) -> Fraction | None:
        if reference.isSetStoichiometryMath() or reference.getId() in self.rules | self.assigned:
            return None
        count = exact(reference.getStoichiometry())
        return None if count is None else count / (reference.getDenominator() or 1)

    def _spellings(self) -> dict[str, str]:
        """By id. A local parameter is REACTION.ID, and keeps its id if nothing else has that."""
        local = [(key, each.getId()) for key, r in self.reactions.items() for each in _locals(r)]
        uses = Counter([*self.quantities, *self.reactions, *self.functions, *(n for _, n in local)])
        spelt = {n: n if n in self.moving else parameter_name(n, uses) for n in self.quantities}
        for reaction, name in local:
            own = parameter_name(name, uses) if uses[name] == 1 else f"{reaction}_{name}"
            while own != name and (own in uses or own in spelt.values()):
                own += "_"
            spelt[f"{reaction}.{name}"] = own
        return spelt

    def _name(self, name: str, place: str, start: bool = False) -> str:
        """At the `start`, that of the term which holds its initial value."""
        self._require(name, place)
        return f"{name}(0)" if start and name in self.moving else self.spelt.get(name, name)

    def _formula(self, element: Any, start: bool = False, reaction: str = "") -> Node:
        place = _place(element)

        def name_of(name: str) -> str:
            return self.spelt.get(f"{reaction}.{name}") or self._name(name, place, start)

        return converted(element.getMath(), place, name_of, self.functions.keys(), start)

    def _law(self, reaction: Any, start: bool = False) -> Node:
        if not reaction.isSetKineticLaw():
            return outside(f"the reaction {reaction.getId()} has no kinetic law", _place(reaction))
        return self._formula(reaction.getKineticLaw(), start, reaction.getId())

    def _is_concentration(self, species: Any) -> bool:
        self._require(species.getCompartment(), _place(species))
        room = self.sbml.getCompartment(species.getCompartment())
        point = room is not None and room.getSpatialDimensionsAsDouble() == 0
        return not (species.getHasOnlySubstanceUnits() or point)

    def _initial(self, name: str) -> Node | None:
        element = self.quantities[name]
        place = _place(element)
        if name in self.assigned:
            return self._formula(self.assigned[name], start=True)
        if name not in self.species:
            if self.sbml.getCompartment(name):
                value = exact(element.getSize()) if element.isSetSize() else None
            elif self.sbml.getParameter(name):
                value = exact(element.getValue()) if element.isSetValue() else None
            else:
                value = self._fixed_count(element)
            return None if value is None else number(value, place)
        if amount := element.isSetInitialAmount():
            value = exact(element.getInitialAmount())
        else:
            stated = element.isSetInitialConcentration()
            value = exact(element.getInitialConcentration()) if stated else None
        if value is None or amount != self._is_concentration(element):
            return None if value is None else number(value, place)
        size = named(self._name(element.getCompartment(), place, start=True), place)
        given = number(value, place)
        return quotient(given, size) if amount else Node("*", place, [given, size])

    def _count(self, reference: Any) -> Node:
        place = _place(reference)
        if reference.isSetStoichiometryMath():
            return self._formula(reference.getStoichiometryMath())
        if reference.isSetId():
            return named(self._name(reference.getId(), place), place)
        count = self._fixed_count(reference)
        return outside("it has no stoichiometry", place) if count is None else number(count, place)

    def _rate(self, name: str) -> Node:
        if name in self.rules:
            return self._formula(self.rules[name])
        species = self.species[name]
        place = _place(species)
        parts = [
            Node("*", place, [number(sign, place), self._count(each), named(r.getId(), place)])
            for sign, each, r in self.changes[name]
        ]
        rate = Node("+", place, [number(0, place), *parts])
        if factor := species.getConversionFactor() or self.sbml.getConversionFactor():
            rate = Node("*", place, [rate, named(self._name(factor, place), place)])
        if self._is_concentration(species):
            rate = quotient(rate, named(self._name(species.getCompartment(), place), place))
        return rate

    def _function(self, element: Any) -> Definition:
        place = _place(element)
        names = [element.getArgument(k).getName() for k in range(element.getNumArguments())]

        def name_of(name: str) -> str:
            return name if name in names else self._name(name, place)

        body = converted(element.getBody(), place, name_of, self.functions.keys() - {*names})
        return term(body, tuple(names))

    def _refuse_dilution(self, terms: dict[str, Definition]) -> None:
        """A concentration changes with the size of its compartment, unless a rule gives it."""
        uses = {name: each.uses for name, each in terms.items()}
        for name, species in self.species.items():
            if name not in self.rules and self._is_concentration(species):
                size = self._name(species.getCompartment(), place := _place(species))
                used = reached([size], uses)
                roots = (terms[each].body.root for each in used & terms.keys())
                if used & {*self.variables} or any(map(_has_outside, roots)):
                    what = f"a compartment whose size changes ({size}, which holds {name})"
                    raise BadInput(f"{place}: {changes_the_flow(what)}")

    def model(self) -> Model:
        terms = {name: self._function(each) for name, each in self.functions.items()}
        parameters, derived, start = {}, [], {}
        for name, reaction in self.reactions.items():
            terms[name] = term(self._law(reaction))
            terms[f"{name}(0)"] = term(self._law(reaction, start=True))
            for each in _locals(reaction):
                if each.isSetValue() and (value := exact(each.getValue())) is not None:
                    parameters[self.spelt[f"{name}.{each.getId()}"]] = value
        for name, element in self.quantities.items():
            if name in self.rules and name not in self.variables:
                terms[name] = term(self._formula(self.rules[name]))
                terms[f"{name}(0)"] = term(self._formula(self.rules[name], start=True))
            elif name in self.variables:
                unset = outside(f"{name} has no initial value", _place(element))
                terms[f"{name}(0)"] = term(self._initial(name) or unset)
                start[name] = named(f"{name}(0)", _place(element))
            elif (node := self._initial(name)) and node.kind == "number":
                parameters[self.spelt[name]] = node.number
            elif node:
                terms[self.spelt[name]] = term(node)
                derived.append(self.spelt[name])
        self._refuse_dilution(terms)
        rates = {name: self._rate(name) for name in self.variables}
        return Model(rates, terms, parameters, derived, start, {})


@lru_cache(maxsize=16)
def _read(text: str) -> tuple[Model, dict[str, str]]:
    whole = document(text)  # which owns the model, and so must outlive its use
    reader = _Reader(whole.getModel())
    return reader.model(), reader.spelt


class SbmlText(ModelText):
    def model(self) -> Model:
        return _read(self)[0]

    def spelling(self, name: str) -> str:
        return _read(self)[1].get(name, name)
