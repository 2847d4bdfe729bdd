"""The value of a field that names a data file."""

from fcgl._tables import Table, read_table


class DataFile:
    """A field with this annotation takes a path, and the model gets the file's content."""

    _wanted = "the path of a data file, in quotes"

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._content = content
        self._tables: dict[tuple[str | None, bool], Table] = {}

    def __repr__(self) -> str:
        return f"DataFile({self.name!r})"

    def __reduce__(self) -> tuple[type["DataFile"], tuple[str, bytes]]:
        return DataFile, (self.name, self._content)

    def table(self, sheet: str | None = None, *, labelled: bool = False) -> Table:
        """The file's table, read once. `sheet` chooses among the sheets of a workbook.

        A `labelled` table has its header first, and gives `text` as well as numbers.
        """
        if (sheet, labelled) not in self._tables:
            self._tables[sheet, labelled] = read_table(self.name, self._content, sheet, labelled)
        return self._tables[sheet, labelled]
