"""The HTTP and MQTT API of AWTRIX 3, translated onto pages, notices, layers and icons."""
