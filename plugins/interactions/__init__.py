"""The built-in load interactions.

Each scales a law's rate, or shifts the cycle that the law sees, so it works with any law in K.
"""
