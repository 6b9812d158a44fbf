"""From a soldered board to its settings: questions, checks, and the survey of its LEDs."""
