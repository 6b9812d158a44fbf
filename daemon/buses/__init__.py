"""The Pi's devices that the loop drives: SPI, GPIO and the UART."""
