"""Parses an effect such as `path(A, C) - path(B, C)` into a formula. Nothing is ever executed."""

import re
from itertools import permutations

from plsmga import limits
from plsmga.errors import listing, quoted, suggestion
from plsmga.pls.formulas import Formula, Parameter
from plsmga.pls.parameters import Parameters
from plsmga.spec.spelling import NUMBER, tidy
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


class EffectError(Exception):
    def __init__(self, message: str, help: str, offset: int) -> None:
        super().__init__(message)
        self.help, self.offset = help, offset


def parse_effect(text: str, parameters: Parameters) -> Formula:
    parser = _Parser(text.replace("−", "-"), parameters)
    parser.sum(depth=0)
    if parser.peek():
        raise parser.unexpected("an operator")
    return tuple(parser.steps)


class _Parser:
    """Recursive descent that emits postfix steps."""

    def __init__(self, text: str, parameters: Parameters) -> None:
        self.text, self.parameters = text, parameters
        self.at = 0
        self.steps: list[float | Parameter | str] = []

    def peek(self) -> str:
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at : self.at + 1]

    def take(self, *symbols: str) -> str:
        symbol = self.peek()
        if symbol not in symbols:
            return ""
        self.at += 1
        return symbol

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self.peek()
        match = pattern.match(self.text, self.at)
        self.at = match.end() if match else self.at
        return match

    def unexpected(self, expected: str) -> EffectError:
        rest = quoted(self.text[self.at :], 20) if self.peek() else "the end"
        help = f"Use {listing(_USAGE)}, numbers, + - * / and brackets. Quote names with spaces."
        return EffectError(f"expected {expected}, but found {rest}", help, self.at)

    def sum(self, depth: int) -> None:
        self.product(depth)
        while operator := self.take("+", "-"):
            self.product(depth)
            self.steps.append(operator)

    def product(self, depth: int) -> None:
        self.factor(depth)
        while operator := self.take("*", "/"):
            self.factor(depth)
            self.steps.append(operator)

    def factor(self, depth: int) -> None:
        if depth > limits.SPEC_DEPTH:
            raise EffectError(f"it is nested deeper than {limits.SPEC_DEPTH} levels", "Simplify it.", self.at)
        if sign := self.take("+", "-"):
            self.steps.append(0.0)
            self.factor(depth + 1)
            self.steps.append(sign)
        elif self.take("("):
            self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected("')'")
        elif number := self.match(NUMBER):
            self.steps.append(float(number[0]))
        elif function := self.match(_FUNCTION):
            if function[0] not in _USAGE:
                help = suggestion(function[0], _USAGE)
                raise EffectError(f"unknown function {quoted(function[0])}", help, function.start())
            self.steps.append(self.resolve(function[0], self.arguments(), function.start()))
        else:
            raise self.unexpected("a parameter or a number")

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
            raise EffectError(f"unknown name {quoted(unknown)}", suggestion(unknown, known), start)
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
        raise EffectError(f"the model has no {function}({', '.join(names)})", help, offset)
