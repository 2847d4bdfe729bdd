"""From a scenario of plain SI values to a life.

`validation` checks the models and makes a `Problem`. `driver` advances its `State` through the
load, in one `Phase` after another, until an `Event` ends the run. It picks one of the `solvers`
for each part of the load. A batch of samples takes the same path, with arrays in place of floats.
docs/architecture.md has the design.
"""
