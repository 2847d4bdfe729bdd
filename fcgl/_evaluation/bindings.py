"""A module, its statements, and the definitions that each of them names."""

from collections.abc import Callable, Iterator
from functools import cached_property

from fcgl._base.diagnostics import Source, Span
from fcgl._plugin import first_release
from fcgl._syntax import nodes


class Binding:
    """A statement or an override. `targets` holds the definitions that it names.

    A name that is in neither `targets` nor `unknown` is a built-in or a model. `results` holds
    the definitions whose `.result` it asks for, with None for any other such request.
    """

    def __init__(
        self, module: "Module", kind: str, name: str, node: nodes.Node, span: Span
    ) -> None:
        self.module = module
        self.kind = kind
        self.name = name
        self.node = node
        self.span = span
        self.targets: dict[str, Binding] = {}
        self.unknown: set[str] = set()
        self.results: set[Binding | None] = set()
        self._within: dict[nodes.Node, list[Binding]] = {}

    def targets_within(self, part: nodes.Node) -> "list[Binding]":
        if part not in self._within:
            found = (node for node, _ in free_names(part, frozenset()))
            names = {node.name for node in found if isinstance(node, nodes.Name)}
            self._within[part] = [self.targets[name] for name in names & set(self.targets)]
        return self._within[part]

    @cached_property
    def terms(self) -> "dict[Span, list[Binding]]":
        """For the whole and for each field's value, the definitions in its plain arithmetic."""
        found, pending = {}, [self.node]
        for node in pending:
            found[node.span] = [self.targets[n] for n in _terms(node) if n in self.targets]
            if isinstance(node, nodes.Record | nodes.List):
                pending += nodes.children(node)
        return found


def _terms(node: nodes.Node) -> Iterator[str]:
    if isinstance(node, nodes.Name):
        yield node.name
    elif isinstance(node, nodes.Operation) and node.operator in ("+", "-", "*", "/", "^"):
        for operand in node.operands:
            yield from _terms(operand)


class Module:
    """`standard` is its name in the standard library, if it belongs to that."""

    def __init__(self, source: Source, in_library: bool, standard: str | None = None) -> None:
        self.standard = standard
        self.source = source
        self.in_library = in_library
        self.own: dict[str, Binding] = {}
        self.imported: dict[str, dict[Binding, None]] = {}
        self.unnamed: list[Binding] = []
        self.accepts: list[nodes.Accept] = []
        self.lacks_a_module = False

    def statements(self, word: str) -> list[Binding]:
        """Those that begin with this word, and define no name."""
        return [binding for binding in self.unnamed if binding.kind == word]

    def take(self, used: "Module", is_claimed: Callable[[str], bool]) -> None:
        """A library keeps its own imports to itself, so that they can change freely."""
        passed_on = {} if used.in_library else used.imported
        exported = passed_on | {name: {binding: None} for name, binding in used.own.items()}
        for name, bindings in exported.items():
            if is_exported(name, used.standard, None if self.standard else is_claimed):
                self.imported.setdefault(name, {}).update(bindings)
        self.lacks_a_module |= used.lacks_a_module

    def definitions(self, name: str, asker: Binding | None = None) -> list[Binding]:
        if name in self.own and self.own[name] is not asker:
            return [self.own[name]]
        found = list(self.imported.get(name, ()))
        ranks = [precedence(name, each.module.in_library, each.module.standard) for each in found]
        return [each for each, rank in zip(found, ranks, strict=True) if rank == max(ranks)]


def is_exported(name: str, standard: str | None, is_claimed: Callable[[str], bool] | None) -> bool:
    """A later name of the standard library is not, if it `is_claimed` by a model or a function."""
    is_later = first_release.is_later_library_name(standard, name)
    return not (name.startswith("_") or (is_later and is_claimed and is_claimed(name)))


def precedence(name: str, in_library: bool, standard: str | None) -> int:
    """Of the used files that define a name, those with the highest give its meaning."""
    if not in_library:
        return 2
    return 0 if first_release.is_later_library_name(standard, name) else 1


def free_names(
    root: nodes.Node, bound: frozenset[str]
) -> Iterator[tuple[nodes.Node, frozenset[str]]]:
    """Each free name and each `.result`, in order, with the arguments in force there."""
    pending = [(root, bound)]
    while pending:
        node, bound = pending.pop()
        if isinstance(node, nodes.Function):
            bound = bound.union(node.parameters)
        elif (isinstance(node, nodes.Name) and node.name not in bound) or (
            isinstance(node, nodes.Attribute) and node.name == "result"
        ):
            yield node, bound
        pending.extend((child, bound) for child in reversed([*nodes.children(node)]))
