"""All that a client may ask for, by any way in. Only these change the sign, and they may block."""
