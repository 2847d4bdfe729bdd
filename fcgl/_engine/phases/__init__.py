"""The phases of a life. Each says what one row of the load does, and which events can end it.

Every solver works from these same formulas.
"""
