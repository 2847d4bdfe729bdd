"""The built-in models. They use only the public interface of `fcgl`, as any plugin does.

There is a package for each kind. A model is one class, which `pyproject.toml` names in an entry
point, so it is imported only when a file uses it. A module that starts with `_` holds shared code.
"""
