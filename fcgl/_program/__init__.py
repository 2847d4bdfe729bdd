"""The embedding interface: a loaded program, its runs and its studies.

A `Program` is checked once and never changes; each run evaluates a variant of it. An analysis gets
its scenario or law as an object that can be evaluated again under other inputs (`variants`), here
or on `workers`.
"""
