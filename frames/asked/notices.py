"""Changes to the queue of notices."""

from dataclasses import replace

from ...config.errors import Busy, NotFound
from .asked import Asked, AskedNotice
from .notice_spec import NoticeSpec

MAX_NOTICES = 32
# The largest whole number that JavaScript holds exactly.
MAX_NOTICE_ID = 2**53


def with_notice(asked: Asked, spec: NoticeSpec, source: str) -> Asked:
    """Add a notice. Its id is the result's `last_notice_id`."""
    staying = asked.notices
    if spec.replace == "current":
        staying = tuple(notice for notice in staying if notice.start is None)
    elif spec.replace:
        staying = ()
    if len(staying) >= MAX_NOTICES:
        raise Busy(
            f"{MAX_NOTICES} notices are waiting, which is the limit. Wait, dismiss some, or "
            "send this one with replace."
        )
    notice = AskedNotice(asked.last_notice_id % MAX_NOTICE_ID + 1, spec, source)
    queue = (notice, *staying) if spec.replace else (*staying, notice)
    return replace(asked, notices=queue, last_notice_id=notice.id).without_test_pattern()


def without_notice(asked: Asked, notice_id: int) -> Asked:
    staying = tuple(notice for notice in asked.notices if notice.id != notice_id)
    if len(staying) == len(asked.notices):
        raise NotFound(f"There is no notice {notice_id}. It may have ended; list the notices.")
    return replace(asked, notices=staying)


def current_notice(asked: Asked) -> AskedNotice | None:
    """Return the notice whose turn it is."""
    return next((notice for notice in asked.notices if notice.start is not None), None)
