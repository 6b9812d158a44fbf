"""Buttons and a light sensor on the Pi's pins."""
