"""The loops of rainflow counting. This file runs as it is, and is also compiled for long records.

It therefore imports nothing, and its functions fill arrays that the caller provides.
"""


def find_reversals(values, where):  # type: ignore[no-untyped-def]
    """Fills `where` with the indices of the ends and the turning points; returns how many."""
    found = 0
    direction = 0
    where[0] = 0
    for index in range(1, len(values)):
        step = int(values[index] > values[index - 1]) - int(values[index] < values[index - 1])
        if step != 0:
            found += int(step != direction)
            where[found] = index
            direction = step
    return found + 1


def pair_peaks(valleys, peaks, left, right, higher, is_record, stack, tops, bottoms):  # type: ignore[no-untyped-def]
    """Fills in the lowest valley on each side of every peak, up to the next higher peak.

    valleys[i] lies before peaks[i]. To the left an equal peak counts as higher, and `is_record`
    marks a peak that has none there. `higher` gets the higher of the two valleys. Returns the depth
    of the stack, which holds the peaks that nothing to their right exceeds; `tops` and `bottoms`
    hold their levels and those of their left valleys.
    """
    depth = 0
    for index in range(len(peaks)):
        peak = peaks[index]
        lowest, level = index, valleys[index]
        while depth > 0 and tops[depth - 1] < peak:
            depth -= 1
            closed = stack[depth]
            earlier, is_lower = left[closed], bottoms[depth] < level
            right[closed] = lowest
            higher[closed] = lowest if is_lower else earlier
            lowest = earlier if is_lower else lowest
            level = bottoms[depth] if is_lower else level
        if depth == 0:
            is_record[index] = 1
        left[index], stack[depth], tops[depth], bottoms[depth] = lowest, index, peak, level
        depth += 1
    return depth


def find_valleys_below(valleys, levels, found, stack):  # type: ignore[no-untyped-def]
    """Fills in, for each peak, the last valley before it that is at or below its level in `levels`.

    That level is within the peak's cycle, so a valley that one peak passes over is needed by no
    later peak.
    """
    depth = 0
    for index in range(len(levels)):
        stack[depth] = index
        while depth > 0 and valleys[stack[depth]] > levels[index]:
            depth -= 1
        found[index] = stack[depth]
        depth += 1
    return depth
