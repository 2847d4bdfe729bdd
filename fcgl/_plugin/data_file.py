"""The value of a field that names a data file."""

from collections.abc import Iterator
from typing import Any

from fcgl._tables import Column, Table

_Tables = dict[tuple[str | None, bool], Table]


class DataFile:
    """A field with this annotation takes a path, and the model gets the file's content.

    What the reader notices in a column that the model uses becomes a warning of that model.
    """

    _wanted = "the path of a data file, in quotes"

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._content = content
        self._parsed: _Tables = {}
        self._tables: _Tables = {}

    def __repr__(self) -> str:
        return f"DataFile({self.name!r})"

    def __reduce__(self) -> tuple[type["DataFile"], tuple[str, bytes]]:
        return DataFile, (self.name, self._content)

    def table(self, sheet: str | None = None, *, labelled: bool = False) -> Table:
        """The file's table, read once. `sheet` chooses among the sheets of a workbook.

        A `labelled` table has its header first, and gives `text` as well as numbers.
        """
        key = sheet, labelled
        if key not in self._parsed:
            from fcgl._tables.reader import read_table

            self._parsed[key] = read_table(self.name, self._content, sheet, labelled)
        if key not in self._tables:
            self._tables[key] = self._parsed[key]._unused()
        return self._tables[key]


def for_one_model(file: DataFile) -> DataFile:
    """The same file, still parsed only once, which knows what columns this model has used."""
    own = DataFile(file.name, file._content)
    own._parsed = file._parsed
    return own


def used_columns(model: Any) -> Iterator[tuple[str, Column]]:
    """Each column that the model has used so far, after the field that names its file."""
    for field, value in list(vars(model).items()):
        if value is None or isinstance(value, float | str):
            continue
        for item in value if type(value) is tuple else (value,):
            if isinstance(item, DataFile):
                tables = list(item._tables.values())
                yield from ((field, each) for table in tables for each in [*table._used.values()])
            elif getattr(type(item), "kind", None) == "record":
                yield from ((field, column) for _, column in used_columns(item))
