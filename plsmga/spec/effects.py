"""Parses an effect such as `path(A, C) - path(B, C)` into a formula."""

import re
from itertools import permutations

from plsmga.errors import listing, quoted, suggestion
from plsmga.pls.formulas import Formula, Parameter
from plsmga.pls.parameters import Parameters
from plsmga.spec.expressions import ExpressionError, Parser
from plsmga.spec.spelling import tidy
from plsmga.spec.structure import factors_in

_FUNCTION = re.compile(r"\w+")
_NAME = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,()'"]+)""")
_USAGE = {
    "path": "path(A, B), path(A * M, B) or path(A, M, B)",
    "loading": "loading(A, x1)",
    "weight": "weight(A, x1)",
    "indirect": "indirect(A, B)",
    "total": "total(A, B)",
    "r2": "r2(B)",
    "r2_adjusted": "r2_adjusted(B)",
}


def parse_effect(text: str, parameters: Parameters) -> Formula:
    return _EffectParser(text, parameters).parse()


class _EffectParser(Parser[Parameter]):
    usage = f"Use {listing(_USAGE)}, numbers, + - * / and brackets. Quote names with spaces."

    def __init__(self, text: str, parameters: Parameters) -> None:
        super().__init__(text)
        self.parameters = parameters

    def operand(self, depth: int) -> Parameter:
        if not (function := self.match(_FUNCTION)):
            raise self.unexpected("a parameter or a number")
        if function[0] not in _USAGE:
            help = suggestion(function[0], _USAGE)
            raise ExpressionError(f"unknown function {quoted(function[0])}", help, function.start())
        return self.resolve(function[0], self.arguments(), function.start())

    def arguments(self) -> tuple[str, ...]:
        names = list[str]()
        if not self.take("("):
            raise self.unexpected("'('")
        while not names or self.take(","):
            names.append(self.term())
        if not self.take(")"):
            raise self.unexpected("',' or ')'")
        return tuple(names)

    def term(self) -> str:
        """A name, or an interaction term as the model spells it."""
        model, pieces, start = self.parameters.model, list[str](), 0
        while not pieces or pieces[-1].endswith(("*", "×")) or self.peek() in ("*", "×"):
            if pieces and pieces[-1] in model.constructs and self.peek() in (",", ")"):
                break
            match = self.match(_NAME)
            if not match:
                raise self.unexpected("a name")
            start = start if pieces else match.start()
            pieces.append(tidy(match[match.lastindex or 0]))
        name, known = " ".join(pieces), model.constructs + model.indicators
        factors = factors_in(name, known)
        for unknown in (factor for factor in factors if factor not in known and self.peek() in (",", ")")):
            raise ExpressionError(f"unknown name {quoted(unknown)}", suggestion(unknown, known), start)
        return " * ".join(factors)

    def resolve(self, function: str, names: tuple[str, ...], offset: int) -> Parameter:
        model = self.parameters.model
        kind = "specific_indirect" if function == "path" and len(names) > 2 else function
        parameter = Parameter(kind, names[::-1] if kind == "weight" else names)
        if parameter in self.parameters.row:
            return parameter
        interactions = model.interactions if kind == "path" else ()
        for coefficient, (factors, outcome) in enumerate(interactions, len(model.paths)):
            spellings = (" * ".join(model.constructs[j] for j in order) for order in permutations(factors))
            if names in [(spelling, model.constructs[outcome]) for spelling in spellings]:
                return self.parameters.all[coefficient]
        existing = [p.label for p in self.parameters.all if p.kind == kind]
        help = f"The form is {_USAGE[function]}. The model has: {listing(existing) or 'none of this kind'}."
        raise ExpressionError(f"the model has no {function}({', '.join(names)})", help, offset)
