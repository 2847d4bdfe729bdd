"""The built-in analyses.

Each runs a scenario or a law under many inputs, or works on data, and returns `fcgl.Findings`. Its
tables and plots are plain data, which fcgl writes in every format.
"""
