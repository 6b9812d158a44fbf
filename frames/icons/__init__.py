"""The built-in icons."""
