"""What Unicode says of text: its characters, its direction, and which letters join."""
