"""One file for each kind of content."""
