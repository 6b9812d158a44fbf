"""The systemd service's files, user and settings."""
