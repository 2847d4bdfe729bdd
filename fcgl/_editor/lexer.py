"""The Pygments lexer, which Sphinx and Jupyter find through an entry point."""

from collections.abc import Iterator
from typing import Any

from pygments import token as styles
from pygments.lexer import Lexer

from fcgl._editor.scanner import Role, Token, scan
from fcgl._syntax.statements import STATEMENTS

_STYLES = {
    Role.COMMENT: styles.Comment.Single,
    Role.NEWLINE: styles.Whitespace,
    Role.STRING: styles.String.Double,
    Role.NUMBER: styles.Number,
    Role.UNIT: styles.Keyword.Type,
    Role.BOOLEAN: styles.Keyword.Constant,
    Role.STATEMENT: styles.Keyword,
    Role.DECLARED: styles.Name.Class,
    Role.KEY: styles.Name.Attribute,
    Role.NAME: styles.Name,
    Role.FN: styles.Keyword,
    Role.OPERATOR: styles.Operator,
    Role.PREFIX: styles.Operator,
    Role.EQUALS: styles.Operator,
    Role.STRAY: styles.Text,
}


class FcgLexer(Lexer):  # type: ignore[misc]
    """For the `.fcg` files of fcgl."""

    name = "FCG"
    aliases = ("fcg",)
    filenames = ("*.fcg",)
    mimetypes = ("text/x-fcg",)

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        at = 0
        for token in scan(text):
            if token.start > at:
                yield at, styles.Whitespace, text[at : token.start]
            yield token.start, _style(token), token.text
            at = token.end
        if at < len(text):
            yield at, styles.Whitespace, text[at:]


def _style(token: Token) -> Any:
    if token.role is Role.STATEMENT and token.text not in STATEMENTS:
        return styles.Name
    if token.continues and token.text.isalpha():
        return styles.Operator.Word
    return _STYLES.get(token.role, styles.Punctuation)
