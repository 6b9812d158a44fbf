"""Refused input as plain messages: the key, what is wrong, and the fix."""
