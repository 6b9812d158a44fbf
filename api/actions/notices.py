"""Notices: content that interrupts, and then hands back."""

from dataclasses import replace

from ...daemon.display import Display
from ...daemon.status.content import NoticeStatus
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from ...frames.asked.notice_spec import NoticeSpec
from ...frames.asked.notices import current_notice, with_notice, without_notice
from ...frames.scene.sign import Sign
from .building import count_as_taken, first_build


def notify(display: Display, request: NoticeSpec, source: str) -> NoticeStatus:
    content = first_build(display, request.shown())
    kept = request.kept_as(content.spec)
    view = display.change("notices", lambda sign, _: with_notice(sign.asked, kept, source))
    count_as_taken(display, content, source)
    (notice,) = (each for each in view.sign.asked.notices if each.spec is kept)
    return NoticeStatus.of(notice, view)


def dismiss(display: Display, notice_id: int | None = None, every: bool = False) -> None:
    """Dismiss one notice, or all. With no id, dismiss the one that shows, if there is one."""

    def remove(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        if every:
            return replace(asked, notices=())
        if notice_id is not None:
            return without_notice(asked, notice_id)
        current = current_notice(asked)
        return without_notice(asked, current.id) if current else asked

    display.change("notices", remove)
