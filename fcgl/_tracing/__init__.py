"""Records a formula written in numpy terms as a list of operations, to replay or compile.

The formula is called once with `Tracer` values, which note each numpy operation in a `Graph`.
A `Program` runs a graph on arrays or floats, and `analysis` finds how its result depends on its
inputs. `codegen` writes a graph as Python source, and `compiler` gives that to numba through a
cache. A `fn` from a file is recorded in the same way, so its text never reaches generated code.
"""
