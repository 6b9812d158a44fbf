"""Takes from this process all but its memory, up to a cap, and the descriptors that it has.

It runs as the daemon's user, so file modes protect nothing. The unit forbids namespaces, and the
Pi's kernel has no Landlock. That leaves seccomp, whose library systemd brings.
"""

import ctypes
import errno
import os
import resource
from contextlib import suppress
from pathlib import Path

_NICENESS = 10
# Nothing here takes a path, makes a socket, or names another process.
_ALLOWED = """
    read write writev close exit exit_group restart_syscall
    brk mmap mmap2 mremap munmap mprotect madvise
    futex futex_time64 rseq set_robust_list sched_yield sched_getaffinity getpid gettid
    rt_sigaction rt_sigprocmask rt_sigreturn sigreturn sigaltstack alarm setitimer
    clock_gettime clock_gettime64 gettimeofday getrandom
"""
# From seccomp.h and sched.h.
_ALLOW = 0x7FFF0000
_FAIL_WITH = 0x00050000
_MASKED_EQUALS = 7
_CLONE_THREAD = 0x10000


class _Comparison(ctypes.Structure):
    _fields_ = (
        ("argument", ctypes.c_uint),
        ("operator", ctypes.c_int),
        ("mask", ctypes.c_uint64),
        ("value", ctypes.c_uint64),
    )


def confine(memory_bytes: int) -> str:
    """Call it with one thread and every module loaded. Returns why there is no filter, or ""."""
    os.nice(_NICENESS)
    with suppress(OSError):  # without /proc, this is not Linux
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        _limit(resource.RLIMIT_AS, pages * resource.getpagesize() + memory_bytes)
        # Should the machine run out first, the kernel kills this and not the loop.
        Path("/proc/self/oom_score_adj").write_text("1000")
    try:
        seccomp = ctypes.CDLL("libseccomp.so.2")
    except OSError:
        seccomp = None
    _limit(resource.RLIMIT_CORE, 0)
    _limit(resource.RLIMIT_NOFILE, 0)
    return _filter(seccomp) if seccomp else "libseccomp2 is not installed"


def _limit(kind: int, most: int) -> None:
    _, hard = resource.getrlimit(kind)
    most = most if hard == resource.RLIM_INFINITY else min(most, hard)
    resource.setrlimit(kind, (most, most))


def _filter(seccomp: ctypes.CDLL) -> str:
    seccomp.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(seccomp.seccomp_init(ctypes.c_uint32(_FAIL_WITH | errno.EPERM)))

    def add(action: int, name: str, first_argument: tuple[int, int] | None = None) -> None:
        """Add a rule for one system call to the filter.

        A call that this processor lacks is passed over.
        """
        number = seccomp.seccomp_syscall_resolve_name(name.encode())
        test = _Comparison(0, _MASKED_EQUALS, *(first_argument or (0, 0)))
        count = int(first_argument is not None)
        seccomp.seccomp_rule_add_array(rules, action, number, count, ctypes.byref(test))

    for name in _ALLOWED.split():
        add(_ALLOW, name)
    add(_ALLOW, "tgkill", (0xFFFFFFFF, os.getpid()))  # abort() signals its own process
    add(_ALLOW, "clone", (_CLONE_THREAD, _CLONE_THREAD))
    # No filter can see this one's flags. On ENOSYS, glibc uses the one above.
    add(_FAIL_WITH | errno.ENOSYS, "clone3")
    failure = seccomp.seccomp_load(rules)
    return f"the kernel refused its seccomp filter ({os.strerror(-failure)})" if failure else ""
