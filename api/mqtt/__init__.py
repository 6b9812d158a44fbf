"""MQTT, and the device that Home Assistant sees."""
