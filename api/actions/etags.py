"""Tags that let a client change a thing only if it is still as that client last saw it."""

from typing import NamedTuple

from ...config.errors import Outdated
from ...config.model import Model
from ...daemon.state.history import Undo
from ...daemon.state.keeper import REQUEST, Rules
from ...frames.core.weight import weight_of


def etag_of(body: Model) -> str:
    return f'"{weight_of(body).digest.hex()[:20]}"'


class Condition(NamedTuple):
    """HTTP's If-Match and If-None-Match: each is `*`, or a list of tags."""

    if_match: str | None = None
    if_none_match: str | None = None
    is_by_hand: bool = False  # a person sent it, so it is no feed's update

    @property
    def is_given(self) -> bool:
        return self.if_match is not None or self.if_none_match is not None

    @property
    def rules(self) -> Rules:
        """Who sends a tag has read the thing first, so this is an edit and no feed."""
        return Rules(undo=Undo.IF_CHANGED) if self.if_match or self.is_by_hand else REQUEST

    def check(self, title: str, body: Model | None) -> None:
        """Raise `Outdated` unless it holds for the body that GET would give now."""
        if self.if_match is not None and not _matches(self.if_match, body):
            what = "has been changed" if body else "has been removed"
            raise Outdated(f"The {title} {what} since it was read. Read it again.")
        if self.if_none_match is not None and _matches(self.if_none_match, body):
            raise Outdated(f"The {title} is there already. Choose another name, or replace it.")


ALWAYS = Condition()


def _matches(tags: str, body: Model | None) -> bool:
    # A proxy that compresses a reply marks its tag as weak.
    listed = {tag.strip().removeprefix("W/").strip('"') for tag in tags.split(",")}
    return body is not None and bool(listed & {"*", etag_of(body).strip('"')})
