"""Builds the lab's packets. Each ends with its serial number."""

import socket
import struct
from collections.abc import Callable
from ipaddress import IPv4Address

PORT = 9000
WRAPPER_PORT = 6080
SERIAL = struct.Struct("!Q")
_IP = struct.Struct("!BBHHHBBH4s4s")
_UDP = struct.Struct("!HHHH")
_DONT_FRAGMENT = 0x4000
_SOURCE_PORTS = range(1024, 65536)

# Builds the packet that has a given serial number.
Builder = Callable[..., bytes]


def label(stratum: int, tied: bool) -> int:
    """Returns a packet's IP id, which routing ignores and which tells counters its stratum."""
    return 1 + 2 * stratum + tied


def probe_packet(
    source: IPv4Address, target: IPv4Address, ip_id: int, serial: int, size: int = 0
) -> bytes:
    payload = SERIAL.pack(serial).rjust(size - _IP.size - _UDP.size, b"\0")
    return _udp(source.packed, target.packed, ip_id, serial, PORT, payload)


def in_udp(inner: Builder, end: IPv4Address) -> Builder:
    """Puts packets in a tunnel to `end` that looks like the routers' own."""

    def build(serial: int) -> bytes:
        packet = inner(serial)
        return _udp(packet[12:16], end.packed, 1, serial, WRAPPER_PORT, packet)

    return build


def in_ip(inner: Builder, end: IPv4Address) -> Builder:
    """Puts packets in an IP-in-IP tunnel to `end`."""

    def build(serial: int) -> bytes:
        packet = inner(serial)
        return _ip(packet[12:16], end.packed, 1, socket.IPPROTO_IPIP, packet)

    return build


def _udp(source: bytes, target: bytes, ip_id: int, serial: int, port: int, data: bytes) -> bytes:
    fields = _SOURCE_PORTS[serial % len(_SOURCE_PORTS)], port, _UDP.size + len(data)
    pseudo_header = source + target + struct.pack("!HH", socket.IPPROTO_UDP, fields[2])
    checksum = _checksum(pseudo_header + _UDP.pack(*fields, 0) + data)
    return _ip(source, target, ip_id, socket.IPPROTO_UDP, _UDP.pack(*fields, checksum) + data)


def _ip(source: bytes, target: bytes, ip_id: int, protocol: int, data: bytes) -> bytes:
    fields = 0x45, 0, _IP.size + len(data), ip_id, _DONT_FRAGMENT, 255, protocol
    checksum = _checksum(_IP.pack(*fields, 0, source, target))
    return _IP.pack(*fields, checksum, source, target) + data


def _checksum(data: bytes) -> int:
    # A one's complement sum of 16-bit words is a plain sum modulo 65535.
    return 0xFFFF - int.from_bytes(data + b"\0" * (len(data) % 2)) % 0xFFFF
