"""One router's FRR, in mount and PID namespaces of its own."""

import json
import re
import socket
import subprocess
from pathlib import Path

from tegen.lab.namespace import Namespace, output_of, run, setup_error
from tegen.lab.requirements import DAEMONS, tool_environment

_FOLDER = "/run/frr"
# Process 1 of the router. It ends when our end of its input closes, however we die, and the
# kernel then kills the daemons and drops their files.
_INIT_SCRIPT = f"""
for folder in /run /var/tmp /var/lib/frr /etc/frr; do
  if [ -d $folder ]; then mount -n -t tmpfs none $folder; fi
done
mkdir /run/netns {_FOLDER}
chown frr:frr {_FOLDER}
touch /etc/frr/vtysh.conf
echo ready
read -r never
"""
_LSP = re.compile(r"^(\S+-[0-9a-f]{2}) .*?(0x[0-9a-f]{8})", re.MULTILINE)
_END_OF_ANSWER = b"\0\0\0"  # and then one byte of status
_ANSWER_SECONDS = 60


class Daemons:
    def __init__(self, global_ns: Namespace) -> None:
        self._global_ns = global_ns
        self.names: tuple[str, ...] = DAEMONS
        unshare = ["unshare", "--mount", "--pid", "--fork", "--kill-child"]
        self._init = subprocess.Popen(
            ["nsenter", f"--net={global_ns.path}", *unshare, "sh", "-ec", _INIT_SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=tool_environment(),
            text=True,
            start_new_session=True,
        )
        self._process = Path(f"/proc/{self._init.pid}")
        self._folder = Path(f"{self._process}/root{_FOLDER}")
        assert self._init.stdout
        if (answer := self._init.stdout.readline()) != "ready\n":
            raise setup_error(answer + self._init.communicate()[0])

    def close(self) -> None:
        self._init.communicate()

    def start(self, *, namespaces_as_vrfs: bool = False) -> None:
        for daemon in self.names:
            backend = ["-n"] if namespaces_as_vrfs and daemon == "zebra" else []
            options = ["-d", "-P", "0", "-f", "/dev/null", "--vty_socket", _FOLDER]
            output_of(self._run(daemon, *backend, *options))

    def add_vrf(self, name: str, namespace: Namespace) -> None:
        """Mounts the namespace in zebra's /run/netns, which makes it a VRF."""
        script = 'touch "$2"; mount -n --no-canonicalize --bind "$1" "$2"'
        output_of(self._run("sh", "-ec", script, "sh", namespace.path, f"/run/netns/{name}"))

    def configure(self, text: str) -> list[str]:
        """Loads a config and returns vtysh's errors, which its exit status does not show."""
        (self._folder / "load.conf").write_text(text, encoding="utf-8")
        done = self._run("vtysh", "--vty_socket", _FOLDER, "-f", f"{_FOLDER}/load.conf")
        if done.returncode or "%" in done.stdout:
            return [line for line in done.stdout.splitlines() if line.strip()] or ["vtysh failed"]
        return []

    def ask(self, daemon: str, command: str) -> str:
        """Runs a command over the daemon's socket, since vtysh starts too slowly for polling."""
        with socket.socket(socket.AF_UNIX) as vty:
            vty.settimeout(_ANSWER_SECONDS)
            vty.connect(str(self._folder / f"{daemon}.vty"))
            vty.sendall(command.encode() + b"\0")
            answer = b""
            while answer[-4:-1] != _END_OF_ANSWER:
                if not (more := vty.recv(1 << 16)):
                    raise ConnectionResetError(f"{daemon} closed its socket")
                answer += more
        return answer[:-4].decode(errors="replace")

    def stopped(self) -> list[str]:
        gone = []
        for daemon in self.names:
            try:
                self.ask(daemon, "show version")
            except OSError:
                gone.append(daemon)
        return gone

    def lsps(self) -> list[tuple[str, str]]:
        """Returns the id and sequence number of every LSP that any IS-IS instance holds."""
        return _LSP.findall(self.ask("isisd", "show isis vrf all database"))

    def best_paths(self) -> dict[str, set[str]]:
        """Returns the next hop of BGP's best path, by prefix."""
        answer = self.ask("bgpd", "show bgp ipv4 unicast json") if "bgpd" in self.names else "{}"
        return {
            prefix: {path["nexthops"][0]["ip"] for path in paths if path.get("bestpath")}
            for prefix, paths in json.loads(answer).get("routes", {}).items()
        }

    def _run(self, *command: str) -> subprocess.CompletedProcess[str]:
        spaces = [f"--mount={self._process}/ns/mnt", f"--pid={self._process}/ns/pid_for_children"]
        return run(["nsenter", f"--net={self._global_ns.path}", *spaces, *command])
