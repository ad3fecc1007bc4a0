"""A host namespace behind every edge port, and the packets that pass between them."""

import selectors
import socket
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from itertools import count

from tegen.lab.customers import Customers
from tegen.lab.flows import Probe
from tegen.lab.namespace import Namespace
from tegen.lab.node import Node
from tegen.lab.packets import PORT, SERIAL, WRAPPER_PORT, Builder, label, probe_packet
from tegen.lab.routing import Origins
from tegen.model.progress import SILENT, Progress

_GATEWAY, _GATEWAY_MAC = "169.254.0.2", "02:00:00:00:00:02"
_SO_RCVBUFFORCE = 33
# Few enough packets under way that no ARP queue, backlog or socket overflows.
_WINDOW = 64
_WINDOW_SECONDS = 0.005
_LAST_SECONDS = 2.0

Port = tuple[str, str]  # router and interface


@dataclass(frozen=True, slots=True)
class Parcel:
    """Packets to send from `port`. They are to leave by one of `exits`, maybe still `in_tunnel`."""

    port: Port
    packet: Builder
    exits: Origins
    copies: int = 1
    in_tunnel: bool = False

    @classmethod
    def of(cls, probe: Probe) -> "Parcel":
        ip_id = label(probe.stratum, probe.tied)
        packet = partial(probe_packet, probe.source.address, probe.target.address, ip_id)
        return cls((probe.router, probe.source.port), packet, probe.origins, probe.flows)


class Hosts:
    def __init__(self) -> None:
        self.namespaces: dict[Port, Namespace] = {}
        self._addresses: dict[Port, list[str]] = {}
        self._serials = count()

    def close(self) -> None:
        for namespace in self.namespaces.values():
            namespace.close()

    def attach(self, node: Node, port: str) -> None:
        self.namespaces[node.name, port] = host = Namespace()
        far = f"name {port} address {_GATEWAY_MAC} netns {node.global_ns.path}"
        # A host takes whatever reaches it, but answers ARP only for its own addresses.
        host.ip(
            f"link add name host type veth peer {far}",
            "link set dev host up",
            "link set dev lo up",
            "route add local default dev lo table 1",
            "rule add iif host table 1",
        )
        host.set_sysctl("net/ipv4/conf/all/arp_ignore", "1")
        host.set_sysctl("net/ipv4/conf/all/accept_local", "1")

    def take_addresses(self, customers: Customers) -> None:
        wanted: dict[Port, set[str]] = defaultdict(set)
        for router, entry in customers.entries:
            if entry.via:
                wanted[router, entry.interface].add(entry.via)
        for router, targets in customers.targets.items():
            for target in targets:
                if not target.routed:
                    wanted[router, target.port].add(str(target.address))
        for port, host in self.namespaces.items():
            if self._addresses.get(port) != (addresses := sorted(wanted[port])):
                self._addresses[port] = addresses
                host.ip(
                    "address flush dev host",
                    *(f"address replace {address}/32 dev host" for address in addresses),
                    f"neighbour replace {_GATEWAY} lladdr {_GATEWAY_MAC} dev host nud permanent",
                    f"route replace default via {_GATEWAY} dev host onlink",
                )

    def exchange(self, parcels: Sequence[Parcel], progress: Progress = SILENT) -> Counter[str]:
        """Sends every packet, and counts those `delivered` as planned and those `misrouted`."""
        with ExitStack() as stack:
            receivers = _Receivers(stack)
            senders, tunnels = {}, any(parcel.in_tunnel for parcel in parcels)
            for port, host in self.namespaces.items():
                receivers.listen(host, port[0], tunnels)
                # Raw: a connected socket's packets carry a hash that every hop would reuse.
                raw = host.socket(socket.SOCK_RAW, socket.IPPROTO_RAW)
                senders[port] = stack.enter_context(raw)
            total = sum(parcel.copies for parcel in parcels)
            for sent, parcel in enumerate((p for p in parcels for _ in range(p.copies)), 1):
                serial = next(self._serials)
                receivers.expect(serial, parcel)
                # A port that is down, or that this lab lacks, shows as loss.
                with suppress(OSError, KeyError):
                    senders[parcel.port].sendto(parcel.packet(serial), (_GATEWAY, 0))
                if sent % _WINDOW == 0:
                    receivers.collect(_WINDOW_SECONDS)
                    progress("sending", sent / total)
            receivers.collect(_LAST_SECONDS)
            return receivers.arrived


class _Receivers:
    def __init__(self, stack: ExitStack) -> None:
        self.arrived: Counter[str] = Counter()
        self._stack = stack
        self._selector = stack.enter_context(selectors.DefaultSelector())
        self._awaited: dict[bytes, Parcel] = {}

    def listen(self, host: Namespace, router: str, tunnels: bool) -> None:
        kinds = [(socket.SOCK_DGRAM, 0, PORT)]
        if tunnels:
            kinds += [
                (socket.SOCK_DGRAM, 0, WRAPPER_PORT),
                (socket.SOCK_RAW, socket.IPPROTO_IPIP, 0),
            ]
        for kind, protocol, port in kinds:
            receiver = self._stack.enter_context(host.socket(kind, protocol))
            receiver.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 24)
            receiver.setblocking(False)
            receiver.bind(("", port))
            self._selector.register(
                receiver, selectors.EVENT_READ, (receiver, router, port != PORT)
            )

    def expect(self, serial: int, parcel: Parcel) -> None:
        if parcel.exits:
            self._awaited[SERIAL.pack(serial)] = parcel

    def collect(self, seconds: float) -> None:
        """Reads until nothing is awaited, or nothing has come for `seconds`."""
        while self._awaited and (ready := self._selector.select(seconds)):
            for key, _ in ready:
                self._drain(*key.data)

    def _drain(self, receiver: socket.socket, router: str, in_tunnel: bool) -> None:
        with suppress(BlockingIOError):
            while True:
                if parcel := self._awaited.pop(receiver.recv(2048)[-SERIAL.size :], None):
                    right = router in parcel.exits and in_tunnel == parcel.in_tunnel
                    self.arrived["delivered" if right else "misrouted"] += 1
