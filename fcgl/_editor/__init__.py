"""Tools for people who write files: highlighting, formatting and a language server.

Text that is being typed seldom parses, so these tools have a `scanner` that takes anything. An
`outline` gives its tokens a structure, and `symbols` resolves names there without evaluating.
Diagnostics alone come from the real parser and evaluator, so they are those of `fcgl check`.
"""
