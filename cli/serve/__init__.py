"""The daemon's process: put together, run, reloaded and stopped."""
