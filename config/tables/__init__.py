"""The tables of the settings file, each with its own limits."""
