"""Faces that draw characters: the built-in ones, and those in font files."""
