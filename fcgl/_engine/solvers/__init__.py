"""Four ways to advance a state, behind the one contract of `base`.

`quadrature` and `runge_kutta` integrate a mean rate, and share `integrator`. `cycles` steps every
cycle in the loop that `kernel` writes, and `cycle_jump` extrapolates it.
"""
