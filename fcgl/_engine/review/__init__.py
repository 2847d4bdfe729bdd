"""Tests a finished run for what its life rests on, and words the warnings.

`conditions` compares the end of the run with a limit, also for a whole batch. The others ask how
the life would change on another reading of the load or of a model. `Estimate` answers that from a
few crack sizes and rows, for much less than a second run would cost.
"""
