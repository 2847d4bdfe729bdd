"""Parses a file or one expression, reporting a mistake in each statement that has one."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedInput
from lark.lark import PostLex

import fcgl_grammar
from fcgl._base import limits
from fcgl._base.diagnostics import Diagnostic, Error, Source, Span, error
from fcgl._base.monitor import check_deadline
from fcgl._syntax import nodes
from fcgl._syntax.builder import Builder, current_source, span_of
from fcgl._syntax.parser_cache import cached_parser
from fcgl._syntax.statements import KEYWORDS, STATEMENT_START
from fcgl._syntax.syntax_errors import explain

_MOST_ERRORS = 20
_DEEPEST_TREE = 4 * limits.NESTING
_OPERATORS = {"PLUS", "MINUS", "STAR", "SLASH", "CARET", "COMPARE", "AND", "OR", "NOT"}
_CONTINUING = {*_OPERATORS, "_EQUALS", "_ARROW", "start"}
_KEYWORD_TYPES = {word.upper() for word in KEYWORDS}


class _Newlines(PostLex):
    """Drops the newlines that end nothing, and keeps statements out of brackets."""

    always_accept = ("_NL",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        brackets: list[str] = []
        previous = "start"
        for token in stream:
            check_deadline()
            if token.type == "_NL":
                if previous in _CONTINUING or (brackets and brackets[-1] != "LBRACE"):
                    continue
            elif token.type in ("LPAR", "LSQB", "LBRACE"):
                brackets.append(token.type)
                if len(brackets) > limits.NESTING:
                    raise _too_deep(
                        span_of(token), f"brackets nest more than {limits.NESTING} deep"
                    )
            elif token.type in ("RPAR", "RSQB", "RBRACE") and brackets:
                brackets.pop()
            elif brackets and token.type in _KEYWORD_TYPES:
                token.type = "NAME"
            previous = token.type
            yield token


def _too_deep(span: Span, message: str) -> Error:
    return error(span, message, "name the inner parts with `let`")


def grammar_text() -> str:
    return Path(fcgl_grammar.__file__).with_name("fcg.lark").read_text(encoding="utf-8")


@cache
def _parser() -> Lark:
    return cached_parser(
        grammar_text(),
        ["file", "expression"],
        postlex=_Newlines(),
        transformer=Builder(),
    )


def terminal_pattern(name: str) -> str:
    return _parser().get_terminal(name).pattern.to_regexp()


def _parse(source: Source, text: str, start: str) -> Any:
    if len(text) > limits.SOURCE_CHARACTERS:
        message = f"the text is longer than {limits.SOURCE_CHARACTERS:,} characters"
        raise error(Span(source, 0, 0), message, "keep long lists of numbers in a data file")
    reset = current_source.set(source)
    try:
        return _parser().parse(text, start)
    except UnexpectedInput as syntax_error:
        raise Error([explain(syntax_error, source, text)]) from None
    finally:
        current_source.reset(reset)


def _check_depth(root: nodes.Node) -> None:
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > _DEEPEST_TREE:
            raise _too_deep(
                node.span, f"an expression can chain at most {_DEEPEST_TREE} operations"
            )
        pending.extend((child, depth + 1) for child in nodes.children(node))


def parse_expression(source: Source, start: int = 0) -> nodes.Node:
    node: nodes.Node = _parse(source, " " * start + source.text[start:], "expression")
    _check_depth(node)
    return node


def parse_file(source: Source) -> tuple[nodes.Node, ...]:
    try:
        statements: tuple[nodes.Node, ...] = _parse(source, source.text, "file")
    except Error as first:
        raise Error([*first.diagnostics, *_later_errors(source, first.diagnostics[0])]) from None
    for statement in statements:
        _check_depth(statement)
    return statements


def _later_errors(source: Source, last: Diagnostic) -> Iterator[Diagnostic]:
    """Reads on from the next statement, with what came before blanked to keep the offsets."""
    if len(source.text) > limits.SOURCE_CHARACTERS:
        return
    for _ in range(_MOST_ERRORS):
        after = sum(len(line) + 1 for line in source.text.split("\n")[: last.line])
        resume = STATEMENT_START.search(source.text, after)
        if not resume:
            return
        try:
            _parse(source, " " * resume.start() + source.text[resume.start() :], "file")
            return
        except Error as found:
            last = found.diagnostics[0]
            yield last
