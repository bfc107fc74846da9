"""Takes away from a worker process what no query should need: sockets, files and unlimited memory.

`query.guard` refuses SERVICE before a query runs. This is a second defence, in case a query gets past it.
"""

import ctypes
import errno
import platform
import re
import struct
import sys
from pathlib import Path

# For each processor, the kernel's AUDIT_ARCH constant and the number of the socket system call.
_SOCKET_CALLS = {"x86_64": (0xC000003E, 41), "aarch64": (0xC00000B7, 198)}
# These numbers come from linux/prctl.h, linux/filter.h and linux/seccomp.h.
_PR_SET_SECCOMP, _SECCOMP_MODE_FILTER, _PR_SET_NO_NEW_PRIVS = 22, 2, 38
_LOAD, _JUMP_IF_EQUAL, _RETURN = 0x20, 0x15, 0x06
_ALLOW, _FAIL = 0x7FFF0000, 0x00050000


def confine(memory: int, *, needs_files: bool) -> None:
    """Limits this process to `memory` more bytes, and stops it from opening sockets.

    Unless it `needs_files`, as a store on disk does, it cannot open files either. Each measure applies
    only where the system offers it: Linux offers all of them, and Windows none.
    """
    if sys.platform == "win32":
        return
    import resource

    def cap(kind: int, most: int) -> None:
        hard = resource.getrlimit(kind)[1]
        most = most if hard == resource.RLIM_INFINITY else min(most, hard)
        resource.setrlimit(kind, (most, most))

    cap(resource.RLIMIT_CORE, 0)
    if sys.platform == "linux":
        _forbid_sockets()
        if used := re.search(r"VmData:\s*(\d+) kB", _own_status()):
            cap(resource.RLIMIT_DATA, int(used[1]) * 1024 + memory)
    if not needs_files:
        cap(resource.RLIMIT_NOFILE, 0)


def _own_status() -> str:
    status = Path("/proc/self/status")
    return status.read_bytes().decode(errors="replace") if status.exists() else ""


def _forbid_sockets() -> None:
    """Installs a seccomp filter under which socket() fails. An on-disk store can still open its files."""
    if platform.machine() not in _SOCKET_CALLS or sys.maxsize < 2**32:
        return
    architecture, socket_call = _SOCKET_CALLS[platform.machine()]
    # This BPF program says: if the architecture is ours and the call is socket(), fail; otherwise allow
    # it. Each step is (operation, steps to skip if true, steps to skip if false, operand).
    steps = (
        (_LOAD, 0, 0, 4),  # seccomp_data.arch
        (_JUMP_IF_EQUAL, 0, 2, architecture),
        (_LOAD, 0, 0, 0),  # seccomp_data.nr
        (_JUMP_IF_EQUAL, 0, 1, socket_call),
        (_RETURN, 0, 0, _FAIL | errno.EPERM),
        (_RETURN, 0, 0, _ALLOW),
    )
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = ctypes.create_string_buffer(struct.pack("HP", len(steps), ctypes.addressof(code)))
    prctl = ctypes.CDLL(None).prctl
    prctl.argtypes = [ctypes.c_int, *[ctypes.c_ulong] * 4]
    prctl(_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    prctl(_PR_SET_SECCOMP, _SECCOMP_MODE_FILTER, ctypes.addressof(program), 0, 0)
