"""A picture to the chips' words: the map, gamma, and the limits on current and heat."""
