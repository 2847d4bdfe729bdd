"""Reads a table from the bytes of any data file.

`reader` tells the format by the content. For text and workbooks, `layout` finds the header and the
first row of data, and `body` reads the cells. A bad cell is an error only in a column that a model
asks for. `labelled` finds the layout of a table that holds text as well.

`evidence` examines each column that a model uses, for gap markers, totals, and units that stand
outside their usual place. What it notices stays with the column, and becomes that model's warnings.

`reader` and `evidence` are imported on use, since many runs read no file.
"""

from fcgl._tables.column import Column
from fcgl._tables.table import Table

__all__ = ["Column", "Table"]
