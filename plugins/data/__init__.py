"""The built-in kinds of data for `fit`.

Each turns measurements into growth rates and the crack tips at which they were measured.
"""
