"""Runs as root in the emulated Pi, and answers the tests' calls over the mini UART.

Whatever must be timed is one call, so that it is timed by the Pi's clock alone.
"""

import base64
import fcntl
import json
import os
import re
import signal
import socket
import struct
import subprocess
import time
import traceback
import tty
import zlib
from pathlib import Path

TRACING = Path("/sys/kernel/tracing")
SETTINGS_FOLDER = Path("/etc/tlcmatrix")
# gpio:gpio_value fires in the order of the request. Only the driver shows the order of the edges.
PROBES = """
p:pi/set bcm2835_gpio_set pin=%x1:u32 level=%x2:u32
p:pi/claim bcm2835_gpio_direction_output pin=%x1:u32 level=%x2:u32
p:pi/send pl011_start_tx sent=port->icount.tx:u32
r:pi/ask pl011_tx_empty empty=$retval:u32
"""
SIGNALS = "sig == 9 || sig == 15 || sig == 19"
TCGETS2 = 0x802C542A


def sh(line):
    start_s = time.monotonic()
    done = subprocess.run(
        line, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    return done.returncode, done.stdout.decode(errors="replace").strip(), time.monotonic() - start_s


def read(path):
    return Path(path).read_text() if Path(path).exists() else None


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


def sleep(seconds):
    time.sleep(seconds)
    return time.monotonic()


def http(method, path, body_hex):
    """The status and the body. The status is 0 if the daemon does not answer."""
    body = bytes.fromhex(body_hex)
    token = "".join(path.read_text().strip() for path in SETTINGS_FOLDER.glob("*token"))
    head = f"{method} {path} HTTP/1.0\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
    try:
        with socket.create_connection(("127.0.0.1", 5928), timeout=120) as daemon:
            daemon.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
            reply = daemon.makefile("rb").read()
        return int(reply.split()[1]), reply.partition(b"\r\n\r\n")[2].decode(errors="replace")
    except (OSError, IndexError) as error:
        return 0, str(error)


def udp(port, packet_hex):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(bytes.fromhex(packet_hex), ("127.0.0.1", port))


def baud(port):
    descriptor = os.open(port, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        return struct.unpack_from("I", fcntl.ioctl(descriptor, TCGETS2, bytes(44)), 40)[0]
    finally:
        os.close(descriptor)


def pin(number):
    """Its function and level as the controller's registers have them, such as `gpio_out hi`."""
    pins = next(Path("/sys/kernel/debug/pinctrl").glob("*gpio*/pins")).read_text()
    return " ".join(re.search(rf"^pin {number} .*function (\w+) in (\w+)", pins, re.M).groups())


def core_share(pid, seconds):
    def ran_s():
        return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9

    start_s, before_s = time.monotonic(), ran_s()
    time.sleep(seconds)
    return (ran_s() - before_s) / (time.monotonic() - start_s)


def time_to_light(line, blank_pin):
    """From the start of a command until BLANK is seen low, and until the command ends."""
    start_s, command = time.monotonic(), subprocess.Popen(line, shell=True)
    while not pin(blank_pin).endswith("lo"):
        assert time.monotonic() < start_s + 180, "Nothing was lit."
        time.sleep(0.2)
    light_s = time.monotonic() - start_s
    assert command.wait() == 0
    return light_s, time.monotonic() - start_s


def set_probes():
    """Once and for all: setting one stalls the machine, and the loop times itself with them."""
    (TRACING / "kprobe_events").write_text(PROBES)
    (TRACING / "per_cpu/cpu0/buffer_size_kb").write_text("4096")
    (TRACING / "trace_clock").write_text("mono")
    (TRACING / "events/signal/signal_generate/filter").write_text(SIGNALS)
    for event in ("pi", "spi/spi_transfer_start", "signal/signal_generate"):
        (TRACING / "events" / event / "enable").write_text("1")


def remove_probes():
    """For counting instructions: a probe costs more than the pin write that it watches."""
    (TRACING / "events/enable").write_text("0")


def start_trace():
    (TRACING / "trace").write_text("")


def end_trace():
    (TRACING / "trace_marker").write_text("end")
    (TRACING / "tracing_on").write_text("0")


def read_trace():
    text = (TRACING / "trace").read_text()
    (TRACING / "tracing_on").write_text("1")
    return text


def trace(seconds):
    start_trace()
    time.sleep(seconds)
    end_trace()


def trace_signal(name, pids, blank_pin, lit_level, seconds):
    """Signals the processes at once. With a `blank_pin`, it does so while a row is lit."""
    start_trace()
    time.sleep(0.03)
    for attempt in range(500):
        time.sleep(0.01 + attempt * 0.0003)
        # Above the loop, so that it stays where it is between the look and the signal.
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(90))
        if is_lit := blank_pin is None or pin(blank_pin).endswith(lit_level):
            for pid in pids:
                os.kill(pid, signal.Signals[name])
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
        if is_lit:
            time.sleep(seconds)
            end_trace()
            return
    raise TimeoutError("No row was ever lit.")


def main():
    set_probes()
    port = os.open("/dev/ttyS1", os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    with os.fdopen(port, "rb") as calls, os.fdopen(port, "wb", closefd=False) as replies:

        def reply(**fields):
            packed = base64.b64encode(zlib.compress(json.dumps(fields).encode(), 1))
            replies.write(b"\n@" + packed + b"\n")
            replies.flush()

        reply(result="booted")
        for line in calls:
            name, *arguments = json.loads(line)
            try:
                reply(result=globals()[name](*arguments))
            except Exception:
                reply(error=traceback.format_exc())


if __name__ == "__main__":
    main()
