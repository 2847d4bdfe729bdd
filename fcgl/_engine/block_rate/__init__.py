"""The growth in one pass of a block, for models without memory.

A point of the front grows by G = Σ n · rate(u · max, u · min) in a pass, where u is its K for a
load level of one. `direct_sum` evaluates that sum wherever it is needed. `lookup` evaluates the
geometry outside it, and reads G from a `table` over ln u, which `pages` and `correlation` fill.
`profiles` tells how the growth is spread over the `rows` of the pass.
"""
