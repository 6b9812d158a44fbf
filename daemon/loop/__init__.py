"""All that runs in the real-time process. It does not log, decode or wait on anyone."""
