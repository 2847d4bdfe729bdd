"""The built-in geometries.

Each gives K for a unit load at each point of the front, and the sizes for which that holds.
"""
