"""Tells the formats apart by their content."""

from fcgl._base.diagnostics import ModelError
from fcgl._base.text import decode
from fcgl._tables.arrays import read_array
from fcgl._tables.delimited import read_text
from fcgl._tables.labelled import read_labelled_text
from fcgl._tables.rpc import is_rpc, read_rpc
from fcgl._tables.table import Table
from fcgl._tables.workbook import SAVE_AS, read_workbook

_UNREAD = {
    b"\xd0\xcf\x11\xe0": ("an .xls workbook or one with a password", SAVE_AS),
    b"\x1f\x8b": ("compressed", "unpack it first"),
    b"%PDF": ("a PDF document", SAVE_AS),
    b"MATLAB 5": ("a MATLAB file", SAVE_AS),
    b"\x89HDF": ("an HDF5 file", SAVE_AS),
}


def read_table(name: str, content: bytes, sheet: str | None, labelled: bool = False) -> Table:
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(name, content, sheet, labelled)
    for mark, (kind, hint) in _UNREAD.items():
        if content.startswith(mark):
            raise ModelError(f"cannot read {name}: it is {kind}", "file", hint=hint)
    if sheet is not None:
        raise ModelError(f"{name} is not a workbook", "sheet", hint="leave `sheet` out")
    if content.startswith(b"\x93NUMPY"):
        return read_array(name, content, labelled)
    if is_rpc(content):
        if labelled:
            raise ModelError(f"{name} is an RPC III record, with no text", "file", hint=SAVE_AS)
        return read_rpc(name, content)
    text = decode(content).rstrip("\0")
    if "\0" in text[:4096]:
        hint = "the formats are delimited text, xlsx, npy and RPC III"
        raise ModelError(f"cannot read {name}: its format is unknown", "file", hint=hint)
    return read_labelled_text(name, text) if labelled else read_text(name, text)
