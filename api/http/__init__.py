"""The HTTP API: its routes, and what guards them."""
