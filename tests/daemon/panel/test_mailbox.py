"""The link to the loop: nobody waits on it, and the newest program wins."""

import socket

from daemons import eventually

from tlcmatrix.daemon.loop.link import LoopEnd, framed
from tlcmatrix.daemon.panel.mailbox import Mailbox


def test_a_frozen_loop_holds_up_no_sender_and_wakes_to_the_newest_program():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        mailbox, loop = Mailbox(ours), LoopEnd(theirs)
        # Each has its own length, and together they are many times what a socket holds.
        programs = [bytes([number]) * (50_000 + number) for number in range(200)]
        for program in programs:
            mailbox.post(framed(program))
        seen = []

        def has_the_last():
            if program := loop.newest_program(10):
                seen.append(bytes(program))
            return programs[-1] in seen

        eventually(has_the_last)
        assert set(seen) <= {*programs[:20], programs[-1]}


def test_a_loop_that_has_gone_is_no_error_for_the_sender():
    ours, theirs = socket.socketpair()
    theirs.close()
    with ours:
        assert Mailbox(ours).post(framed(b"program")) is None
