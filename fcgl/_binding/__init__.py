"""From a scenario's values to what the engine takes: models with every parameter, in plain SI.

A model is made only here, because a value that it leaves out comes from the environment or the
material, and only the scenario says which those are. Models and the engine know nothing of files:
they name the fields at fault, and `locations` turns those names into a line.
"""
