"""`fcgl lsp` in a process of its own, driven by pygls's client over standard input and output."""

import asyncio
import subprocess
import sys
from collections import defaultdict

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from support import PLATE, ROOT


class Editor:
    def __init__(self, folder, encodings=None):
        self.folder, self.version = folder, 0
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("editor", "1")
        self.published = defaultdict(asyncio.Queue)
        self.complaints = []
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published[params.uri].put_nowait(params)
        )
        self.client.feature(types.WINDOW_SHOW_MESSAGE)(lambda told: self.complaints.append(told))
        self.wait(self.client.start_io(sys.executable, "-m", "fcgl", "lsp", "--stdio"))
        general = types.GeneralClientCapabilities(position_encodings=encodings)
        hello = types.InitializeParams(types.ClientCapabilities(general=general))
        self.capabilities = self.wait(self.client.initialize_async(hello)).capabilities
        self.client.initialized(types.InitializedParams())

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, 60))

    def quit(self):
        self.wait(self.client.shutdown_async(None))
        self.client.exit(None)
        errors = self.wait(self.client._server.stderr.read())
        code = self.wait(self.client._server.wait())
        self.wait(self.client.stop())
        self.loop.close()
        assert (code, errors, self.complaints) == (0, b"", [])

    def open(self, text, name=None):
        self.version += 1
        name = name or f"é {self.version}.fcg"
        uri = name if name.startswith("untitled:") else (self.folder / name).as_uri()
        item = types.TextDocumentItem(uri, "fcg", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return types.TextDocumentIdentifier(uri)

    def change(self, file, text):
        self.version += 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.version, file.uri),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
        )

    def close(self, file):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(file))

    def problems(self, file):
        return list(self.wait(self.published[file.uri].get()).diagnostics)

    def ask(self, request, params, marked):
        """At the | in the text."""
        before, after = marked.split("|")
        file = self.open(before + after)
        *lines, line = before.split("\n")
        at = types.Position(len(lines), len(line.encode("utf-16-le")) // 2)
        answer = self.wait(request(params(text_document=file, position=at)))
        self.close(file)
        return answer

    def offers(self, marked):
        return self.ask(self.client.text_document_completion_async, types.CompletionParams, marked)

    def hover(self, marked):
        return self.ask(self.client.text_document_hover_async, types.HoverParams, marked)

    def definition(self, marked):
        return self.ask(self.client.text_document_definition_async, types.DefinitionParams, marked)

    def format(self, text):
        params = types.DocumentFormattingParams(self.open(text), types.FormattingOptions(4, True))
        return self.wait(self.client.text_document_formatting_async(params))


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "parts.fcg").write_text('use "./deep"\n\n# The skin.\nlet skin = 2 mm\n')
    (folder / "deep.fcg").write_text("let depth = 1 mm\nlet _own = 1\n")
    running = Editor(folder)
    yield running
    running.quit()


def place(found):
    return found.range.start.line, found.range.start.character, found.range.end.character


WIDE = '# \f\u2028\r\nlet a = ["😀µ", 1 MPa√m, oops]\r\n'


def test_columns_count_utf16_units(editor):
    [problem] = editor.problems(editor.open(WIDE))
    assert place(problem) == (1, 25, 29)
    assert problem.message.startswith("unknown name `oops`\nhelp: ")


def test_columns_count_bytes_for_a_client_that_asks(tmp_path):
    other = Editor(tmp_path, ["utf-8"])
    try:
        assert place(other.problems(other.open(WIDE))[0]) == (1, 30, 34)
    finally:
        other.quit()


def test_a_burst_of_typing_is_checked_once_and_closing_clears(editor):
    file = editor.open("let a = ", "untitled:1")
    assert "expected a value" in editor.problems(file)[0].message
    for text in ("let a = (", "let a = (1", "material m { toughnes = 1 }"):
        editor.change(file, text)
    assert [each.severity for each in editor.problems(file)] == [types.DiagnosticSeverity.Warning]
    editor.close(file)
    assert editor.problems(file) == []


def test_no_scenario_is_run(editor):
    # This law fails, and the check with it, only in a run.
    failing = "scenario t = s { law = formula { rate = fn(a) => 1e-6 * (2 mm - a) - 1e-9 * a } }"
    assert editor.problems(editor.open(f"{PLATE}{failing}\ncheck t.result.cycles < 0")) == []


def test_an_unsaved_mistake_two_files_away_shows_on_the_use_line(editor):
    main = editor.open('use "environments"\nuse "./parts.fcg"\nlet a = skin + depth\n')
    assert editor.problems(main) == []
    deep = editor.open("\nlet depth = 1 mm + 1 s\n", "deep.fcg")
    [problem] = editor.problems(main)
    assert place(problem) == (1, 4, 17)
    assert problem.message.startswith("in deep.fcg:2: ")
    origin = problem.related_information[0].location
    assert (origin.uri, origin.range.start.line) == (deep.uri, 1)
    editor.close(deep)
    assert editor.problems(main) == []


def test_saving_finds_a_file_that_was_missing(editor):
    main = editor.open('use "./late"')
    assert "there is no file" in editor.problems(main)[0].message
    (editor.folder / "late.fcg").write_text("let a = = 1")
    editor.client.text_document_did_save(types.DidSaveTextDocumentParams(main))
    [problem] = editor.problems(main)
    assert (place(problem), problem.message[:14]) == ((0, 4, 12), "in late.fcg:1:")


Q2N = 'use "materials/q2n"\nuse "environments"\n'


@pytest.mark.parametrize(
    ("marked", "offered", "left_out"),
    [
        ("sc|", "scenario let use", "paris"),
        ("law a = |", "paris walker", "constant sqrt a"),
        ("load a = hold {}\nscenario s {\n  load = |", "a constant", "paris s"),
        ("load a = sequence { steps = [hold {}, |", "ramp", "paris"),
        ("material a { laws = { air = |", "paris", "constant"),
        ("scenario s {\n  crack = 1 mm\n  |\n", "law until", "crack x"),
        ("scenario s { until = { |", "cycles net_yield", "law"),
        ("scenario s { law = paris { m = 3, K| } }", "C K_ref", "m load"),
        ("scenario s {\n  crack =\n  law = paris { |", "K_ref", "load"),
        ("let a = f(\nlaw paris = paris { |", "K_ref", "load"),
        ("scenario t = s { load.| }" + PLATE, "max frequency", "C"),
        (PLATE + "analysis a = sweep { scenario = s, vary = { law.|", "C m", "max"),
        (Q2N + "scenario s { material = Q2N, law.|", "C_msc", "pit_A"),
        (Q2N + "scenario s { material = Q2N, environment = seawater {}, law.|", "pit_A", "C_msc"),
        (Q2N + "let a = Q2N.|", "long_crack E", "sqrt"),
        (Q2N + "scenario s { material = |", "Q2N", "seawater _K"),
        ('use "spectra/endo"\nload a = endo_level(1 MPa) { |', "cycles", "steps"),
        ('use "./parts"\nlet f = fn(k) => 2 * |', "skin depth k sqrt", "_own f"),
        (PLATE + "check s.result.|", "cycles status", "law"),
        ("law a = formula { rate = fn(|", "dK Kmax", "sqrt"),
        ('load a = constant { waveform = "|', "sine square", "sqrt"),
        ("let a = 1 m|", "mm MPa degC", "min_ paris"),
        ("let a = 1 kN/|", "kN/mm", "kN"),
        ('use "|', "materials/q2n ./parts.fcg", "paris"),
        ('use "./|"', "./deep.fcg", "environments"),
    ],
)
def test_completion(editor, marked, offered, left_out):
    labels = {item.label for item in editor.offers(marked)}
    assert set(offered.split()) <= labels
    assert not labels & set(left_out.split())


@pytest.mark.parametrize("marked", ["# a |", "let a = 1|", "let a = 1.|", "let |"])
def test_nothing_is_offered_where_nothing_fits(editor, marked):
    assert not editor.offers(marked)


def test_the_field_s_own_unit_comes_first_and_replaces_what_was_typed(editor):
    offers = editor.offers('material a { source = "😀", toughness = 3 MPa*| }')
    first = min(offers, key=lambda item: item.sort_text)
    assert (first.label, place(first.text_edit)) == ("MPa*m^0.5", (0, 42, 46))


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("law a = par|is {", "K_ref (required)"),
        ("law a = par|is {", "da/dN = C(ΔK/K_ref)^m"),
        ("scenario s { until = { cra|ck =", "Stop at this crack size."),
        ('let a = ["😀😀😀", 1 |ksi]', "`1 ksi` = `6.89476 MPa`"),
        ("let a = clip|(", "`clip(x, low, high)`"),
        ('use "./parts"\nlet a = sk|in', "```fcg\n# The skin.\nlet skin = 2 mm\n```"),
        ('let a = "```"\nlet b = |a', '````fcg\nlet a = "```"\n````'),
        ('use "materials/q|2n"', "submarine hull steel"),
    ],
)
def test_hover(editor, marked, expected):
    assert expected in editor.hover(marked).contents.value


def test_definitions_here_and_in_used_files(editor):
    assert place(editor.definition("let b = |a\nlet a = 1")) == (1, 4, 5)
    assert place(editor.definition("let a = 1\nlet f = fn(a) => sqrt(a|)")) == (1, 11, 12)
    found = editor.definition('use "./parts"\nlet a = dep|th +')
    assert (found.uri, place(found)) == ((editor.folder / "deep.fcg").as_uri(), (0, 4, 9))
    assert editor.definition('use "./pa|rts"').uri == (editor.folder / "parts.fcg").as_uri()
    assert editor.definition("let a = |nothing") is None


@pytest.mark.parametrize(("marked", "name"), [("Q|2N", "Q2N"), ("Q2N.laws.a|ir", "air")])
def test_definitions_in_the_library(editor, marked, name):
    found = editor.definition(f"{Q2N}let a = {marked}")
    line, start, end = place(found)
    assert found.uri.endswith("/materials/q2n.fcg")
    lines = (ROOT / "stdlib/materials/q2n.fcg").read_text(encoding="utf-8").split("\n")
    assert lines[line][start:end] == name


def test_formatting(editor):
    [edit] = editor.format('let a=1\r\nlet b="😀"')
    assert edit.new_text == 'let a = 1\r\nlet b = "😀"\r\n'
    assert edit.range == types.Range(types.Position(0, 0), types.Position(1, 10))
    assert not editor.format("let a = 1\n")
    assert editor.format("let a=(") is None


def test_colours(editor):
    params = types.SemanticTokensParams(editor.open('\ncheck "😀" < 1 µm'))
    data = editor.wait(editor.client.text_document_semantic_tokens_full_async(params)).data
    names = editor.capabilities.semantic_tokens_provider.legend.token_types
    assert [(*data[at : at + 3], names[data[at + 3]]) for at in range(0, len(data), 5)] == [
        (1, 0, 5, "keyword"),
        (0, 6, 4, "string"),
        (0, 5, 1, "operator"),
        (0, 2, 1, "number"),
        (0, 2, 2, "type"),
    ]


def test_without_pygls_the_message_names_the_extra():
    code = "import sys; sys.modules['pygls'] = None; from fcgl._cli.main import main; "
    line = [sys.executable, "-c", code + "sys.exit(main(['lsp']))"]
    done = subprocess.run(line, capture_output=True, text=True, check=False, input="")
    assert done.returncode == 2
    assert "`lsp` extra" in done.stderr
