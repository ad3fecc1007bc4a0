"""A customer's end of an eBGP session (RFC 4271). With a hold time of 0 it needs no thread."""

import socket
import struct
import time
from contextlib import suppress
from ipaddress import IPv4Network

from tegen.lab.bgp.announcements import Peering
from tegen.lab.namespace import Namespace

_OPEN, _UPDATE, _KEEPALIVE = 1, 2, 4
_ORIGIN, _AS_PATH, _NEXT_HOP = 1, 2, 3
_WELL_KNOWN, _AS_SEQUENCE = 0x40, 2
_HEADER = struct.Struct("!16sHB")
_ANSWER_SECONDS = 10


class Speaker:
    def __init__(self, host: Namespace, peering: Peering, asn: int) -> None:
        self._host, self._peering, self._asn = host, peering, asn
        self._socket = host.socket(socket.SOCK_STREAM)

    def close(self) -> None:
        self._socket.close()

    def connect(self, deadline: float) -> bool:
        """Tries until the session is up, as bgpd hangs up while it is not ready."""
        while True:
            with suppress(OSError):
                self._open()
                return True
            self.close()
            if time.monotonic() > deadline:
                return False
            time.sleep(0.5)
            self._socket = self._host.socket(socket.SOCK_STREAM)

    def announce(self, prefix: IPv4Network) -> None:
        values = {
            _ORIGIN: b"\0",
            _AS_PATH: struct.pack("!BBH", _AS_SEQUENCE, 1, self._asn),
            _NEXT_HOP: self._peering.customer.packed,
        }
        path = b"".join(bytes([_WELL_KNOWN, kind, len(v)]) + v for kind, v in values.items())
        self._update(b"", path, _encoded(prefix))

    def withdraw(self, prefix: IPv4Network) -> None:
        self._update(_encoded(prefix), b"", b"")

    def _open(self) -> None:
        peering = self._peering
        self._socket.settimeout(_ANSWER_SECONDS)
        self._socket.bind((str(peering.customer), 0))
        self._socket.connect((str(peering.address), 179))
        self._send(_OPEN, struct.pack("!BHH4sB", 4, self._asn, 0, peering.customer.packed, 0))
        with self._socket.makefile("rb") as answers:
            for expected in (_OPEN, _KEEPALIVE):
                _, length, kind = _HEADER.unpack(
                    answers.read(_HEADER.size).ljust(_HEADER.size, b"\0")
                )
                if kind != expected:
                    raise ConnectionRefusedError
                answers.read(length - _HEADER.size)
        self._send(_KEEPALIVE, b"")

    def _update(self, withdrawn: bytes, path: bytes, announced: bytes) -> None:
        fields = (len(field).to_bytes(2) + field for field in (withdrawn, path))
        with suppress(OSError):  # a session that has gone shows as missing routes
            self._send(_UPDATE, b"".join(fields) + announced)

    def _send(self, kind: int, body: bytes) -> None:
        self._socket.sendall(_HEADER.pack(b"\xff" * 16, _HEADER.size + len(body), kind) + body)


def _encoded(prefix: IPv4Network) -> bytes:
    return bytes([prefix.prefixlen]) + prefix.network_address.packed[: (prefix.prefixlen + 7) // 8]
