"""The kernel's trace as events. guest/agent.py sets the probes."""

import re
from typing import NamedTuple

_LINE = re.compile(r" (\d+\.\d+): (\w+): (.*)")


class Event(NamedTuple):
    time_s: float
    kind: str
    """`pin`, `shift`, `send` (to the UART), `empty` (its driver says so), `signal` or `end`."""
    value: object = None


def events(text, port_bytes):
    """`port_bytes` is all that has come out of the UART since the boot."""
    kept, written = re.search(r"entries-written: (\d+)/(\d+)", text).groups()
    assert kept == written, "The trace has overflowed."
    offsets = [int(each) for each in re.findall(r": send: .* sent=(\d+)", text)]
    # The trace does not say where the last write ends.
    writes = (port_bytes[a:b] for a, b in zip(offsets, offsets[1:] + offsets[-1:], strict=True))
    found = []
    for time, name, rest in _LINE.findall(text):
        fields = dict(re.findall(r"(\w+)=\[?([\w-]*)", rest))
        match name:
            case "set" | "claim":
                event = "pin", (int(fields["pin"]), fields["level"] != "0")
            case "spi_transfer_start":
                event = "shift", bytes.fromhex(fields["tx"].replace("-", ""))
                assert len(event[1]) == int(fields["len"]), "The trace has cut a transfer short."
            case "send":
                event = "send", next(writes)
            case "ask" if fields["empty"] != "0":
                event = ("empty",)
            case "signal_generate":
                event = "signal", int(fields["pid"])
            case "tracing_mark_write":
                return [*found, Event(float(time), "end")]
            case _:
                continue
        found.append(Event(float(time), *event))
    raise AssertionError("The trace has no end.")
