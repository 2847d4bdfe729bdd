"""The language server: each request of the protocol, handed to the module that answers it."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from fcgl._base.diagnostics import Error, Span
from fcgl._base.version import VERSION
from fcgl._editor.checker import Checker, buffers
from fcgl._editor.completion import complete
from fcgl._editor.documents import Document
from fcgl._editor.formatter import format_text
from fcgl._editor.hover import Hover, explain
from fcgl._editor.outline import Outline
from fcgl._editor.scanner import Role, scan
from fcgl._editor.symbols import Symbols

_COLOURS = {
    Role.COMMENT: "comment",
    Role.STRING: "string",
    Role.NUMBER: "number",
    Role.UNIT: "type",
    Role.BOOLEAN: "keyword",
    Role.STATEMENT: "keyword",
    Role.FN: "keyword",
    Role.DECLARED: "class",
    Role.KEY: "property",
    Role.OPERATOR: "operator",
    Role.PREFIX: "operator",
}
_LEGEND = sorted(set(_COLOURS.values()))


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts: pygls would apply a partial change by Python's wider idea of a line end.
        super().__init__("fcgl", VERSION, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self.documents: dict[str, Document] = {}
        self.checker = Checker(self.documents, self.text_document_publish_diagnostics)
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(_changed)
        self.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
        self.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
        self.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
        self.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
        self.feature(types.TEXT_DOCUMENT_FORMATTING)(_formatting)
        triggers = types.CompletionOptions(trigger_characters=[".", '"', "/"])
        self.feature(types.TEXT_DOCUMENT_COMPLETION, triggers)(_completion)
        legend = types.SemanticTokensLegend(_LEGEND, [])
        self.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(_colours)


def _changed(
    ls: Server, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    text = ls.workspace.get_text_document(uri).source
    ls.documents[uri] = Document(uri, text, version, ls.workspace.position_encoding or "utf-16")
    ls.checker.changed(ls.documents[uri])


def _saved(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    ls.checker.saved()


def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    if document := ls.documents.pop(params.text_document.uri, None):
        ls.checker.closed(document)


def _markdown(text: str) -> types.MarkupContent:
    return types.MarkupContent(types.MarkupKind.Markdown, text)


def _completion(ls: Server, params: types.CompletionParams) -> list[types.CompletionItem] | None:
    if not (document := ls.documents.get(params.text_document.uri)):
        return None
    offset, symbols = document.offset(params.position), Symbols(buffers(ls.documents))
    start, completions = complete(document.source, document.folder, offset, symbols)
    replaced = document.range(Span(document.source, start, offset))
    return [
        types.CompletionItem(
            label=completion.text,
            kind=types.CompletionItemKind[completion.category],
            detail=completion.detail,
            documentation=_markdown(completion.help) if completion.help else None,
            sort_text=f"{rank:06}",
            text_edit=types.TextEdit(replaced, completion.text),
        )
        for rank, completion in enumerate(completions)
    ]


def _hover_at(ls: Server, uri: str, position: types.Position) -> Hover:
    if document := ls.documents.get(uri):
        outline = Outline(document.source, document.folder)
        if token := outline.token_at(document.offset(position)):
            return explain(token, outline, Symbols(buffers(ls.documents)))
    return Hover()


def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    text = _hover_at(ls, params.text_document.uri, params.position).help
    return types.Hover(_markdown(text)) if text else None


def _definition(ls: Server, params: types.DefinitionParams) -> types.Location | None:
    if not (span := _hover_at(ls, params.text_document.uri, params.position).definition):
        return None
    document = ls.documents[params.text_document.uri]
    return types.Location(document.uri_of(span.source.name), document.range(span))


def _formatting(ls: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    if not (document := ls.documents.get(params.text_document.uri)):
        return None
    try:
        formatted = format_text(document.source.name, document.typed)
    except Error:
        # The diagnostics already show the mistake.
        return None
    everything = document.range(Span(document.source, 0, len(document.source.text)))
    if formatted == document.typed:
        return []
    return [types.TextEdit(everything, formatted.rstrip("\x1a"))]


def _colours(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens | None:
    """For editors that read no TextMate grammar. Each place counts from the one before."""
    if not (document := ls.documents.get(params.text_document.uri)):
        return None
    text, data = document.source.text, []
    last = 0
    for token in scan(text):
        if token.role in _COLOURS:
            *lines, before = text[last : token.start].split("\n")
            colour = _LEGEND.index(_COLOURS[token.role])
            data += [len(lines), document.width(before), document.width(token.text), colour, 0]
            last = token.start
    return types.SemanticTokens(data)
