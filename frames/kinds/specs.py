"""Every kind of content, as one type for requests and saved state."""

from typing import Annotated

from pydantic import Field

from .playlist import PlaylistSpec, SingleSpec

AnySpec = Annotated[SingleSpec | PlaylistSpec, Field(discriminator="kind")]
