"""The modules can be read one after another."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_through_others():
    """Imports inside functions, and those for type checkers alone, count too."""
    graph = grimp.build_graph("fcgl", "fcgl_plugins", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "fcgl._output.report" in imports["fcgl._output.results"]
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("fcgl._output.report") < order.index("fcgl._output.results")
