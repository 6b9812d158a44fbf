"""Every kind of content, as one type for requests and saved state."""

from typing import Annotated

from pydantic import Field

from .awtrix.spec import AwtrixSpec
from .group import GroupSpec
from .playlist import PlaylistSpec
from .single import SingleSpec

AnySpec = Annotated[SingleSpec | GroupSpec | AwtrixSpec | PlaylistSpec, Field(discriminator="kind")]
