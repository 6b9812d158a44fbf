"""The programs that the daemon talks to: browsers, a broker, a proxy, and senders of pixels."""
