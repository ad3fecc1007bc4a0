"""Network namespaces without names. Only an open file keeps one alive, so none outlives us."""

import ctypes
import os
import socket
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from tegen.lab.requirements import tool_environment
from tegen.model.errors import InputError, Problem

T = TypeVar("T")

_CLONE_NEWNET = 0x40000000
_KERNEL_FIX = "the lab needs real root, and a kernel with namespaces, veth and nftables"

# A new namespace copies these from the host, whose settings must not decide the result.
_DEFAULT_SYSCTLS = {
    "net/ipv4/ip_forward": "0",
    **{
        f"net/{family}/conf/{scope}/{key}": value
        for scope in ("all", "default")
        for family, key, value in [
            ("ipv4", "rp_filter", "0"),
            ("ipv4", "arp_ignore", "0"),
            ("ipv4", "arp_filter", "0"),
            ("ipv6", "disable_ipv6", "1"),
        ]
    },
}


def run(command: Iterable[str], text: str = "") -> subprocess.CompletedProcess[str]:
    """Runs a tool with `text` as its input. All that it prints is in `stdout`."""
    return subprocess.run(
        list(command),
        input=text,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        env=tool_environment(),
        check=False,
    )


def setup_error(what: str) -> InputError:
    return InputError(Problem(f"cannot set up the lab: {what.strip()}", _KERNEL_FIX))


def output_of(done: subprocess.CompletedProcess[str]) -> str:
    """Returns the output of one of the lab's own commands, whose failure is a setup error."""
    if done.returncode:
        raise setup_error(done.stdout or f"{' '.join(done.args)} ended with {done.returncode}")
    return done.stdout


def _on_own_thread(call: str, arguments: tuple[int, ...], work: Callable[[], T]) -> T:
    """Enters a namespace and does `work` on a new thread, so that the caller's stays."""

    def enter_and_work() -> T:
        if getattr(ctypes.CDLL(None, use_errno=True), call)(*arguments):
            raise setup_error(f"{call}: {os.strerror(ctypes.get_errno())}")
        return work()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(enter_and_work).result()


class Namespace:
    def __init__(self) -> None:
        own = Path("/proc/thread-self/ns/net")
        self._file = _on_own_thread("unshare", (_CLONE_NEWNET,), lambda: own.open("rb"))
        self.path = f"/proc/{os.getpid()}/fd/{self._file.fileno()}"
        for key, value in _DEFAULT_SYSCTLS.items():
            self.set_sysctl(key, value)

    def close(self) -> None:
        self._file.close()

    def run(self, *command: str, text: str = "") -> subprocess.CompletedProcess[str]:
        if self._file.closed:  # its path may by now lead to something else
            raise ValueError("the lab is closed")
        return run(["nsenter", f"--net={self.path}", *command], text)

    def ip(self, *commands: str) -> None:
        output_of(self.run("ip", "-batch", "-", text="".join(f"{line}\n" for line in commands)))

    def socket(self, kind: int, protocol: int = 0) -> socket.socket:
        return self._inside(lambda: socket.socket(socket.AF_INET, kind, protocol))

    def sysctl(self, key: str) -> str:
        return self._inside(Path("/proc/sys", key).read_text).strip()

    def set_sysctl(self, key: str, value: str) -> bool:
        """Sets the key, and returns whether this namespace has it."""
        file = Path("/proc/sys", key)
        return self._inside(lambda: file.is_file() and file.write_text(f"{value}\n") > 0)

    def _inside(self, work: Callable[[], T]) -> T:
        return _on_own_thread("setns", (self._file.fileno(), _CLONE_NEWNET), work)
