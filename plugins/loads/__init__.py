"""The built-in loads.

Each only describes its pattern. fcgl scales it, counts it and adds the transition cycles.
"""
