"""Text set in lines, wrapped, painted and scrolled."""
