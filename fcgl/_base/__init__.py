"""What every other package shares.

`diagnostics` ties each error to a span of source text, and `monitor` holds a run's deadline and
progress callback. `limits` bounds the size of any input. Nothing here knows about cracks.
"""
