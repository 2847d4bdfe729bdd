"""What a model's author writes against. `fcgl` exports the public names.

A model is one class: `parameter` declares its fields and `model` checks the class. Each kind has a
base class, and `registry` finds the installed models through entry points. Methods see SI numbers
only, and report a problem by naming the fields at fault.
"""
