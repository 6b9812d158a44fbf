"""A refresh that the Pi 5's PIO plays, from words that DMA brings."""
