"""The settings tables of the daemon itself: its address, its state and its image decoder."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, SecretStr, model_validator

from ..access import DEFAULT_HOST, DEFAULT_PORT, bare_host, checked_token, is_loopback, read_token
from ..model import Model, Number, Whole


class HttpSettings(Model):
    host: Annotated[str, AfterValidator(bare_host)] = Field(DEFAULT_HOST, min_length=1)
    port: Whole = Field(DEFAULT_PORT, ge=1, le=65535)
    token: SecretStr | None = None
    token_file: Path | None = None
    open: bool = False
    allowed_hosts: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _is_guarded(self) -> Self:
        if self.token is not None and self.token_file:
            raise ValueError("has both token and token_file. Keep one of them")
        if not (is_loopback(self.host) or self.token is not None or self.token_file or self.open):
            raise ValueError(
                f'host = "{self.host}" lets other machines in. Set http.token or http.token_file, '
                "or http.open = true if anyone on the network may change the display"
            )
        return self

    def secret(self) -> str | None:
        """The token, from wherever it is kept."""
        if self.token is not None:
            return checked_token(self.token.get_secret_value(), "http.token")
        return read_token(self.token_file) if self.token_file else None


class StateSettings(Model):
    dir: Path | None = None


class ImageSettings(Model):
    memory_mb: Whole | None = Field(None, ge=16, le=100_000)
    timeout_s: Number = Field(120, gt=0, le=3600)
