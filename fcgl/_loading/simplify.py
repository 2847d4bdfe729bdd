"""Puts a schedule into its simplest form, which is also the quickest to run."""

import numpy as np

from fcgl._loading.schedule import Block, Group, Part, joined, ramp_rows
from fcgl._plugin.tip import Cycle

# Inner repeats and ramps up to this many rows are written out, which runs faster.
_FEW_ROWS = 2048


def simplify(part: Part, outermost: bool = True) -> Part:
    if isinstance(part, Group):
        part = _simplify_group(part)
    if isinstance(part, Group) or part.slopes:
        return part
    block = _merged(part)
    if block.size == 1:
        cycle, kind = block.row(0)
        valley, peak = (int(np.ravel(each)[0]) for each in block.ends)
        return Block(cycle._replace(count=cycle.count * block.repeats), kind, ends=(valley, peak))
    if not outermost and block.repeats > 1 and block.size * block.repeats <= _FEW_ROWS // 16:
        return _merged(block.part(np.tile(np.arange(block.size), int(block.repeats))))
    return block


def _simplify_group(group: Group) -> Part:
    flat: list[Part] = []
    for inner in group.parts:
        part = simplify(inner, outermost=False)
        if isinstance(part, Block) and part.slopes and part.rows.count <= _FEW_ROWS:
            part = ramp_rows(part, np.arange(part.rows.count), 1.0).repeated(part.repeats)
        flat.extend(part.parts if isinstance(part, Group) and part.repeats == 1 else [part])
    parts: list[Part] = []
    plain: list[Block] = []
    for each in [*flat, None]:
        if isinstance(each, Block) and each.repeats == 1 and not each.slopes:
            plain.append(each)
            continue
        if plain:
            parts.append(simplify(joined(plain)))
            plain = []
        if each is not None:
            parts.append(each)
    if len(parts) == 1:
        return parts[0].repeated(parts[0].repeats * group.repeats)
    return Group(parts, group.repeats)


def _merged(block: Block) -> Block:
    """Equal neighbours as one row, so that splitting a step in two changes nothing."""
    if block.size == 1:
        return block
    differs = np.zeros(block.size - 1, dtype=bool)
    for name, values in zip((*Cycle._fields, "kind"), (*block.rows, block.kind), strict=True):
        if name != "count" and isinstance(values, np.ndarray):
            after, before = values[1:], values[:-1]
            differs |= (after != before) & ((after == after) | (before == before))
            if differs.all():
                return block
    starts = np.flatnonzero(np.append(True, differs))
    merged = block.part(starts)
    counts = np.add.reduceat(block.column(block.rows.count), starts)
    return merged.replaced(count=counts).repeated(block.repeats)
