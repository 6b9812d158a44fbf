"""The settings table of the MQTT client."""

import ipaddress
import platform
import re
import ssl
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, SecretStr, model_validator

from ..errors import UserError
from ..files.textfile import read_text
from ..model import Model, Whole

_PLAIN_PORT = 1883
_TLS_PORT = 8883


def _checked_host(host: str) -> str:
    try:
        return str(ipaddress.ip_address(host.strip("[]")))
    except ValueError:
        if re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?", host):
            return host
    raise ValueError(
        'must be only a name or an address, such as "homeassistant.local". The port and TLS have '
        "keys of their own"
    )


def _checked_topic(topic: str) -> str:
    topic = topic.strip().rstrip("/")
    if not (topic.isprintable() and re.fullmatch(r"[^$#+][^#+]{0,199}", topic)):
        raise ValueError('must be a topic of 1 to 200 characters with no wildcard, as "signs/hall"')
    return topic


def _topic_or_nothing(topic: str) -> str:
    return topic and _checked_topic(topic)


def _own_prefix() -> str:
    return f"tlcmatrix/{platform.node().partition('.')[0] or 'panel'}"


Topic = Annotated[str, AfterValidator(_checked_topic)]


class MqttSettings(Model):
    host: Annotated[str, AfterValidator(_checked_host)] = "127.0.0.1"
    port: Whole | None = Field(None, ge=1, le=65535)
    username: str | None = Field(None, min_length=1, max_length=1000)
    password: SecretStr | None = None
    password_file: Path | None = None
    tls: bool | None = None
    ca_file: Path | None = None
    prefix: Topic = Field(default_factory=_own_prefix)
    group: Topic | None = None
    discovery_prefix: Annotated[str, AfterValidator(_topic_or_nothing)] = "homeassistant"

    @model_validator(mode="after")
    def _agrees_with_itself(self) -> Self:
        if self.password is not None and self.password_file:
            raise ValueError("has both password and password_file. Keep one of them")
        if (self.password is not None or self.password_file) and not self.username:
            raise ValueError("has a password but no username. Set mqtt.username")
        if self.ca_file and self.tls is False:
            raise ValueError("has a ca_file, which is for TLS, and tls = false. Remove one of them")
        if self.group:
            outer, inner = sorted((f"{self.prefix}/set/", f"{self.group}/set/"), key=len)
            if inner.startswith(outer):
                raise ValueError(
                    "has a prefix and a group that share their commands' topics. Give each Pi a "
                    "prefix of its own, and all of them the same group"
                )
        return self

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.ca_file)

    @property
    def broker_port(self) -> int:
        return self.port or (_TLS_PORT if self.uses_tls else _PLAIN_PORT)

    def secret(self) -> str | None:
        """The password, from wherever it is kept."""
        if not self.password_file:
            return None if self.password is None else self.password.get_secret_value()
        try:
            password = read_text(self.password_file).text.strip("\n")
        except UserError as error:
            raise UserError(f"mqtt.password_file: {error}") from None
        if not password or "\n" in password:
            raise UserError(
                f"mqtt.password_file: {self.password_file} must hold one line, the password."
            )
        return password

    def tls_context(self) -> ssl.SSLContext | None:
        if not self.uses_tls:
            return None
        try:
            context = ssl.create_default_context(cafile=self.ca_file)
        except OSError as error:
            cause = "holds no certificate" if isinstance(error, ssl.SSLError) else "cannot be read"
            raise UserError(
                f"mqtt.ca_file: {self.ca_file} {cause}. Name a readable PEM file with the "
                "certificate that signed the broker's."
            ) from None
        if self.ca_file:
            # Python 3.13 asks for extensions that a certificate made at home seldom has.
            context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context
