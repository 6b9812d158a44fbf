"""The effects. Each is a pure function of a grid and a time."""
