"""Parses arithmetic into postfix steps, for effects and for computed columns. Nothing is ever executed."""

import re
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from plsmga import limits
from plsmga.errors import quoted
from plsmga.spec.spelling import NUMBER

Operand = TypeVar("Operand")


class ExpressionError(Exception):
    def __init__(self, message: str, help: str, offset: int) -> None:
        super().__init__(message)
        self.help, self.offset = help, offset


class Parser(ABC, Generic[Operand]):
    """Recursive descent over numbers, + - * / and brackets. A subclass parses the other operands."""

    usage: str  # the help that follows a fault of syntax

    def __init__(self, text: str) -> None:
        self.text, self.at = text.replace("−", "-"), 0
        self.steps: list[float | Operand | str] = []

    @abstractmethod
    def operand(self, depth: int) -> Operand:
        """Parses whatever is neither a number, a sign nor a bracket."""

    def parse(self) -> tuple[float | Operand | str, ...]:
        self.sum(depth=0)
        if self.peek():
            raise self.unexpected("an operator")
        return tuple(self.steps)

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

    def unexpected(self, expected: str) -> ExpressionError:
        rest = quoted(self.text[self.at :], 20) if self.peek() else "the end"
        return ExpressionError(f"expected {expected}, but found {rest}", self.usage, self.at)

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
            raise ExpressionError(f"it is nested deeper than {limits.SPEC_DEPTH} levels", "Simplify it.", self.at)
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
        else:
            self.steps.append(self.operand(depth))
