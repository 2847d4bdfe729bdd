"""Results and models, written out for people and for other programs.

`records` holds what a run found as plain data, and every writer takes those. `results` adds the
public methods, which call the writers. Numbers stay in SI until a writer shows them in the units of
the file.
"""
