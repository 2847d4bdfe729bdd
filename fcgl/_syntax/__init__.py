"""From text to an immutable syntax tree in which every node knows its place.

Lark parses by LALR with a contextual lexer, which is what tells the unit `m` from the name `m`.
`builder` makes the nodes as the rules are reduced, and `syntax_errors` rewords Lark's errors.
"""
