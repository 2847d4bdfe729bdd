"""The syntax tree."""

from collections.abc import Iterator
from fractions import Fraction

import attrs

from fcgl._base.diagnostics import Span

CLOSERS = {"(": ")", "[": "]", "{": "}"}


@attrs.frozen(eq=False)
class Node:
    span: Span


@attrs.frozen(eq=False)
class UnitName(Node):
    text: str


@attrs.frozen(eq=False)
class Number(Node):
    value: float
    exact: Fraction | None
    unit: UnitName | None


@attrs.frozen(eq=False)
class Literal(Node):
    value: str | bool


@attrs.frozen(eq=False)
class Name(Node):
    name: str


@attrs.frozen(eq=False)
class List(Node):
    items: tuple[Node, ...]
    unit: UnitName | None


@attrs.frozen(eq=False)
class Field(Node):
    """`a.b = value` in a record, or an argument of a call, whose path may be empty."""

    path: tuple[str, ...]
    key_span: Span
    value: Node


@attrs.frozen(eq=False)
class Record(Node):
    base: Node | None
    fields: tuple[Field, ...]


@attrs.frozen(eq=False)
class Attribute(Node):
    owner: Node
    name: str
    name_span: Span


@attrs.frozen(eq=False)
class Call(Node):
    function: Node
    arguments: tuple[Field, ...]


@attrs.frozen(eq=False)
class Operation(Node):
    """A unary or binary operator; `[]` is indexing."""

    operator: str
    operands: tuple[Node, ...]


@attrs.frozen(eq=False)
class Function(Node):
    parameters: tuple[str, ...]
    body: Node


@attrs.frozen(eq=False)
class Use(Node):
    path: str


@attrs.frozen(eq=False)
class Definition(Node):
    """A `let` or a declaration, as `kind` tells."""

    kind: str
    name: str
    name_span: Span
    value: Node


@attrs.frozen(eq=False)
class Statement(Node):
    """One that defines no name, such as `check`: its first word, and what follows."""

    word: str
    value: Node


@attrs.frozen(eq=False)
class Accept(Node):
    code: str
    reason: str


def children(node: Node) -> Iterator[Node]:
    match node:
        case List(items=parts) | Operation(operands=parts):
            yield from parts
        case Record(base=head, fields=fields) | Call(function=head, arguments=fields):
            if head is not None:
                yield head
            yield from (field.value for field in fields)
        case Attribute(owner=part) | Function(body=part):
            yield part
        case Definition(value=part) | Statement(value=part):
            yield part
