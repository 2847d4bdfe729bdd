"""The built-in laws.

Each gives the growth in one cycle from a `fcgl.Tip`, in numpy terms so that it can be compiled.
"""
