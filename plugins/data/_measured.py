"""What the sets of data share: a file, and columns chosen by their headers."""

import fcgl
from fcgl_plugins._columns import is_headed, table_for


@fcgl.model(source="")
class Measured(fcgl.Data):
    """Base of the data that can come from a file."""

    file: fcgl.DataFile | None = fcgl.parameter(
        default=None, doc="CSV, TSV, plain text, xlsx or npy; relative to the .fcg file."
    )
    sheet: str | None = fcgl.parameter(default=None, doc="The sheet of a workbook.")
    temperature: float | None = fcgl.parameter(
        "K", default=None, above=0, doc="Of the test, for a law that reads it."
    )

    def _table(self, field: str = "file") -> fcgl.Table:
        return table_for(field, self.file, self.sheet)

    def _headed(self, pattern: str) -> list[int]:
        """The numbers of the columns whose header matches."""
        names = enumerate(self._table().names, 1)
        return [number for number, name in names if is_headed(name, pattern)]

    def _unclear(self, field: str, what: str) -> fcgl.ModelError:
        if self.file is None:
            message = f"this data has no `{field}`"
            return fcgl.ModelError(message, hint=f"give {what} as `{field}`, or a `file`")
        names = ", ".join(f"`{name}`" for name in self._table().names[:12] if name)
        return fcgl.ModelError(
            f"it is not clear which column of {self.file.name} holds {what}; "
            + (f"it has {names}" if names else "it has no headers"),
            "file",
            hint=f"set `{field}` to its header, or to its number from 1",
        )

    def _place(self, row: int) -> str:
        return self._table().place(int(row)) if self.file else f"item {row + 1}"

    def _refuse_without_file(self, *fields: str) -> None:
        for field in ("sheet", *fields):
            if self.file is None and getattr(self, field) is not None:
                message = f"`{field}` goes only with a `file`"
                raise fcgl.ModelError(message, field, hint="leave it out")
