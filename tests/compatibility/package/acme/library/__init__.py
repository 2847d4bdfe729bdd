"""The `.fcg` modules of this package."""
