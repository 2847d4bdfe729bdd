"""From syntax to values: names, units, functions and overrides.

`modules` ties each name to its definition, and `evaluation` evaluates each definition once, after
those that it needs. A number is an SI value with a dimension, which every operator checks. A
record is an immutable `Spec`, and an override derives a new one, so a study evaluates again only
what its inputs reach. A warning that arises on the way stays with the value; see `remarks`.
"""
