"""A real Mosquitto on a free loopback port, and a client that hears all that it carries."""

import getpass
import json
import select
import socket
import socketserver
import subprocess
import threading
from contextlib import contextmanager, suppress

from daemons import eventually, free_port
from needs import needs_command
from paho.mqtt.client import CallbackAPIVersion, Client

USERNAME, PASSWORD = "sign", "open sésame #1"


def make_certificate(folder, name):
    """One for 127.0.0.1 that signs itself. Returns its file and its key's."""
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    options += f" -subj /CN={name} -addext subjectAltName=IP:127.0.0.1"
    command = [needs_command("openssl", "openssl"), *options.split()]
    subprocess.run([*command, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key


@contextmanager
def older_than_5(broker, answer):
    """The port of a relay to the broker. To MQTT 5 it gives `answer`, and hangs up."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            hello = self.request.recv(4096)
            if b"\0\4MQTT\4" not in hello:
                self.request.sendall(answer)
                return
            with suppress(OSError), socket.create_connection(("127.0.0.1", broker.port)) as onward:
                onward.sendall(hello)
                other = {onward: self.request, self.request: onward}
                while data := (end := select.select(other, [], [])[0][0]).recv(65536):
                    other[end].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


class Broker:
    """`with` starts and stops it, any number of times. It keeps nothing between them.

    `port` is open to all. If it is `guarded`, `tls_port` needs TLS and the password.
    """

    def __init__(self, folder, guarded=False, more_settings=""):
        folder.mkdir(parents=True, exist_ok=True)
        self.command, self.config = needs_command("mosquitto", "mosquitto"), folder / "broker.conf"
        self.port, self.tls_port = free_port(), free_port()
        # Started by root, it would change to a user who cannot read the folder.
        lines = ["per_listener_settings true", f"user {getpass.getuser()}", more_settings]
        if guarded:
            self.ca_file, key = make_certificate(folder, "broker")
            passwords = folder / "passwords"
            add_user = [needs_command("mosquitto_passwd", "mosquitto"), "-c", "-b"]
            subprocess.run([*add_user, passwords, USERNAME, PASSWORD], check=True)
            lines += [f"listener {self.tls_port} 127.0.0.1", f"password_file {passwords}"]
            lines += [f"certfile {self.ca_file}", f"keyfile {key}"]
        lines += [f"listener {self.port} 127.0.0.1", "allow_anonymous true"]
        self.config.write_text("\n".join(lines) + "\n")

    def __enter__(self):
        with self.config.with_name("log").open("ab") as log:
            self.process = subprocess.Popen([self.command, "-c", self.config], stderr=log)
        try:
            eventually(self._is_listening)
            self._heard = []
            self._client = self._listen()
        except BaseException:
            self._end()
            raise
        return self

    def __exit__(self, *_):
        self._client.disconnect()
        self._client.loop_stop()
        self._end()

    def _end(self):
        self.process.kill()
        self.process.wait()

    def _is_listening(self):
        assert self.process.poll() is None, self.config.with_name("log").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def _listen(self):
        client, subscribed = Client(CallbackAPIVersion.VERSION2), threading.Event()
        client.on_message = lambda _, __, it: self._heard.append((it.topic, it.payload))
        client.on_subscribe = lambda *_: subscribed.set()
        client.connect("127.0.0.1", self.port)
        said = ("availability", "state", "status", "error", "reply/#")
        client.subscribe(
            [(f"+/+/{name}", 0) for name in said] + [("+/device/#", 0), ("awtrix/#", 0)]
        )
        client.loop_start()
        assert subscribed.wait(20)
        return client

    def table(self, name, **keys):
        """The `[mqtt]` of a daemon whose prefix is `signs/NAME`."""
        return {"host": "127.0.0.1", "port": self.port, "prefix": f"signs/{name}"} | keys

    def publish(self, topic, payload=b"", retain=False):
        """A dictionary goes as JSON. The broker has it when this returns."""
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        self._client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(20)

    def heard(self, start):
        """The payloads so far on topics that begin so, with JSON parsed."""
        found = [payload for topic, payload in list(self._heard) if topic.startswith(start)]
        return [json.loads(each) if each[:1] == b"{" else each.decode() for each in found]

    def last(self, start):
        return (self.heard(start) or [{}])[-1]

    def forget(self):
        self._heard.clear()

    def wait_until_online(self, name):
        eventually(lambda: self.last(f"signs/{name}/availability") == "online", 60)
