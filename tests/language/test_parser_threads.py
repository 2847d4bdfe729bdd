"""One Lark parser, with one transformer and one post-lexer, serves every thread."""

import sys
from concurrent.futures import ThreadPoolExecutor

from fcgl._base.diagnostics import Source
from fcgl._syntax import parser


def test_threads_keep_their_own_brackets_and_sources():
    texts = [f"let x = [\n{n},\n(1 +\n2)\n]\nscenario s {{\na = {n}\n}}\n" * 20 for n in range(8)]
    sources = [Source(f"{n}.fcg", text) for n, text in enumerate(texts)]
    # Lark builds its scanners at their first use, so the threads meet a new parser.
    parser._parser.cache_clear()
    parser._parser()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            trees = list(pool.map(parser.parse_file, sources))
    finally:
        sys.setswitchinterval(interval)
    for source, tree in zip(sources, trees, strict=True):
        assert all(statement.span.source is source for statement in tree)
        assert repr(tree) == repr(parser.parse_file(source))
