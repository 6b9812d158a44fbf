"""What the loop drives: the Pi's devices, or a simulated board."""
