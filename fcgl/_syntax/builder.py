"""Builds nodes as Lark reduces each rule of the grammar."""

import math
import re
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

import attrs
from lark import Token, Transformer

from fcgl._base.diagnostics import Source, Span, error, suggest
from fcgl._syntax import nodes
from fcgl._syntax.statements import DECLARATIONS, STATEMENTS

# Lark fixes its transformer when the parser is built, so the file being read is passed aside.
current_source: ContextVar[Source] = ContextVar("current_source")


def span_of(token: Token) -> Span:
    start = token.start_pos or 0
    return Span(current_source.get(), start, start + len(token))


def exact_value(value: float) -> Fraction | None:
    """The decimal that was written, where it is modest enough to serve as an exponent."""
    return Fraction(repr(value)) if value == 0 or 1e-9 < abs(value) < 1e9 else None


def _unit(after: Token, rest: list[Token]) -> nodes.UnitName | None:
    if not rest:
        return None
    if rest[0].line != after.line:
        raise error(span_of(rest[0]), "expected an operator or a comma before this name")
    return nodes.UnitName(span_of(rest[0]), str(rest[0]))


def _text(token: Token) -> str:
    # Other backslashes stay, so that a Windows path reads as it was typed.
    return re.sub(r'\\(["\\])', r"\1", token[1:-1])


class Builder(Transformer[Token, Any]):
    def file(self, statements: list[nodes.Node]) -> tuple[nodes.Node, ...]:
        return tuple(statements)

    items = arguments = parameters = file

    def expression(self, parts: list[nodes.Node]) -> nodes.Node:
        return parts[0]

    def use(self, parts: list[Token]) -> nodes.Use:
        return nodes.Use(span_of(parts[1]), _text(parts[1]))

    def let(self, parts: list[Any]) -> nodes.Definition:
        kind, name, value = parts
        span = span_of(kind).to(value.span)
        return nodes.Definition(span, str(kind), str(name), span_of(name), value)

    def declaration(self, parts: list[Any]) -> nodes.Definition:
        if parts[0] not in DECLARATIONS:
            hint = suggest(parts[0], STATEMENTS)
            raise error(span_of(parts[0]), f"a statement cannot begin with `{parts[0]}`", hint)
        return self.let(parts)

    def statement(self, parts: list[Any]) -> nodes.Statement:
        word, value = parts
        return nodes.Statement(span_of(word).to(value.span), str(word), value)

    def accept(self, parts: list[Token]) -> nodes.Accept:
        word, code, reason = parts
        if not _text(code).strip():
            hint = "give the code that is printed in brackets after the warning"
            raise error(span_of(code), "this `accept` names no code", hint)
        if not _text(reason).strip():
            hint = "say why the warning does not matter here; the report prints it"
            raise error(span_of(reason), "this `accept` gives no reason", hint)
        span = span_of(word).to(span_of(reason))
        return nodes.Accept(span, _text(code).strip(), _text(reason).strip())

    def function(self, parts: list[Any]) -> nodes.Function:
        keyword, _, names, _, body = parts
        for position, name in enumerate(names):
            if name in names[:position]:
                raise error(span_of(name), f"two arguments are named `{name}`")
        return nodes.Function(span_of(keyword).to(body.span), tuple(map(str, names)), body)

    def binary(self, parts: list[Any]) -> nodes.Operation:
        left, operator, right = parts
        symbol = str(operator).replace("−", "-")
        return nodes.Operation(left.span.to(right.span), symbol, (left, right))

    def unary(self, parts: list[Any]) -> nodes.Node:
        operator, operand = parts
        span = span_of(operator).to(operand.span)
        if operator.type == "MINUS" and isinstance(operand, nodes.Number):
            # The sign belongs to the number: -10 degC is not minus 283 K.
            exact = None if operand.exact is None else -operand.exact
            return nodes.Number(span, -operand.value, exact, operand.unit)
        return nodes.Operation(span, str(operator).replace("−", "-"), (operand,))

    def attribute(self, parts: list[Any]) -> nodes.Attribute:
        owner, name = parts
        return nodes.Attribute(owner.span.to(span_of(name)), owner, str(name), span_of(name))

    def call(self, parts: list[Any]) -> nodes.Call:
        function, _, arguments, close = parts
        return nodes.Call(function.span.to(span_of(close)), function, arguments)

    def argument(self, parts: list[Any]) -> nodes.Field:
        *name, value = parts
        return self.field(parts) if name else nodes.Field(value.span, (), value.span, value)

    def index(self, parts: list[Any]) -> nodes.Operation:
        owner, _, position, close = parts
        return nodes.Operation(owner.span.to(span_of(close)), "[]", (owner, position))

    def derived(self, parts: list[Any]) -> nodes.Record:
        base, record = parts
        return nodes.Record(base.span.to(record.span), base, record.fields)

    def group(self, parts: list[Any]) -> nodes.Node:
        inner: nodes.Node = parts[1]
        if isinstance(inner, nodes.Name):
            return inner
        return attrs.evolve(inner, span=span_of(parts[0]).to(span_of(parts[2])))

    def number(self, parts: list[Token]) -> nodes.Number:
        span = span_of(parts[0]).to(span_of(parts[-1]))
        value = float(parts[0].replace("._", "."))
        if math.isinf(value) or (value == 0 and re.match(r"[0._]*[1-9]", parts[0])):
            raise error(span, "this number is out of range", "sizes run from 1e-308 to 1e308")
        unit = _unit(parts[0], parts[1:])
        return nodes.Number(span, value, None if unit else exact_value(value), unit)

    def string(self, parts: list[Token]) -> nodes.Literal:
        return nodes.Literal(span_of(parts[0]), _text(parts[0]))

    def boolean(self, parts: list[Token]) -> nodes.Literal:
        return nodes.Literal(span_of(parts[0]), parts[0] == "true")

    def name(self, parts: list[Token]) -> nodes.Name:
        return nodes.Name(span_of(parts[0]), str(parts[0]))

    def record(self, parts: list[Any]) -> nodes.Record:
        return nodes.Record(span_of(parts[0]).to(span_of(parts[-1])), None, tuple(parts[1:-1]))

    def field(self, parts: list[Any]) -> nodes.Field:
        *keys, value = parts
        key_span = span_of(keys[0]).to(span_of(keys[-1]))
        return nodes.Field(key_span.to(value.span), tuple(map(str, keys)), key_span, value)

    def series(self, parts: list[Any]) -> nodes.List:
        span = span_of(parts[0]).to(span_of(parts[-1]))
        return nodes.List(span, parts[1], _unit(parts[2], parts[3:]))
