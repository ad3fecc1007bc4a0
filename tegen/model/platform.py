"""A platform's abilities and limits, as its `platform.yaml` states them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from tegen.model.change_rules import ChangeRules, Event, Loading, Subject
from tegen.model.import_rules import ImportRules
from tegen.model.mode import MODES, Mode
from tegen.model.network import Network
from tegen.model.ports import InterfaceNaming
from tegen.model.preflight_rules import PreflightRules
from tegen.model.settings import ETHERNET_MTU
from tegen.model.syntax import Syntax

Evidence = Literal["run with packets", "schema-checked", "from manuals", "unconfirmed"]
# Its databases can be imported, and its name is one letter from ios.
NO_EOS = (
    "tegen writes no configs for EOS. In rsvp mode, give such a router role: transit and any "
    "platform, never load its file, and turn RSVP-TE on by hand; or write a platform of your own "
    "for --templates"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Note:
    """What a build says, if one of the platform's configs matches `pattern`.

    In the pattern, `^` and `$` stand for the ends of a line.
    """

    text: str
    pattern: str = ""
    # Only with this setting.
    when: Literal["ldp", "multicast", "soft_preemption", "steers_bgp"] | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ModeSupport:
    """`files` maps a file extension to the templates that make up that file, in order."""

    files: dict[str, tuple[str, ...]]
    evidence: Evidence
    # The lines of this mode that no source confirms; a build repeats them as a warning.
    # A bare text holds for every build.
    unconfirmed: tuple[str | Note, ...] = ()
    # The most equal-cost next hops or parallel tunnels that the rendered config uses.
    ecmp: int = 16


@dataclass(frozen=True, slots=True, kw_only=True)
class RsvpSupport(ModeSupport):
    bandwidth_unit_bps: int
    max_bandwidth: int | None = None  # in that unit
    # None where the signalled bandwidth is the weight.
    max_weight: int | None
    # Like `unconfirmed`, for builds in which the platform heads an LSP with a secondary path.
    unconfirmed_secondary: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class BgpSteering:
    """How a platform's strata carry traffic for BGP routes."""

    # The ingress wraps each packet to the exit that base BGP chose, adding this many bytes.
    wrapper_bytes: int = 0
    # Only routes with the operator's community are steered, and no listed prefix.
    marked_only: bool = False
    device: str = ""  # the one that wraps, whose name no port may have
    # What every such build says: which routes are left out, and what the sessions must do.
    # `$community` and `$groups` stand for the inventory's.
    caveats: tuple[str, ...] = ()

    def core_mtu(self, stated: int | None, underlay: bool) -> int:
        """The links' MTU. Where tegen configures them, it makes room for the wrapper."""
        return stated or ETHERNET_MTU + (self.wrapper_bytes if underlay else 0)


@dataclass(frozen=True, slots=True, kw_only=True)
class MtSupport(ModeSupport):
    # Routers flood and classify alike only within one family.
    family: str
    max_metric: int
    max_strata: int
    first_topology_id: int
    # The most address matches in a classifier whose size the plan chooses.
    max_hash_rules: int = 256
    rewrites_dscp: bool = False
    # A packet stays in the topology that its first router chose, so classifiers may disagree.
    carries_topology: bool = False
    # The topologies have an IGP of their own, whose links can name a keychain.
    takes_keychain: bool = False
    # The lines with which an operator takes transit traffic off a router in that IGP.
    router_drain: str = ""
    # A link that joins a topology has its base metric there until it is given another.
    inherits_base_metric: bool = False
    # A warning for plans that give parallel links different metrics.
    unequal_parallel_links: str = ""
    # None if it cannot steer BGP routes, for the reason in `no_bgp`.
    bgp: BgpSteering | None = None
    no_bgp: str = "its platform.yaml names no way"

    @property
    def hashes_at_ingress(self) -> bool:
        """Whether only edge ports hash, and the packet carries the result."""
        return self.carries_topology or self.rewrites_dscp


@dataclass(frozen=True, slots=True, kw_only=True)
class TunnelMetric:
    """For a platform that gives a pair's tunnels one metric only if it is told which."""

    highest: int
    # The IGP adds it to link metrics, so it must be low enough to beat every other route.
    in_igp: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Platform:
    name: str
    # Its own name, then those of the platforms that it extends, nearest first.
    lineage: tuple[str, ...]
    # The user's own templates that were written for plan format 1, and so lack later lines.
    outdated_templates: tuple[str, ...] = ()
    title: str
    comment: str
    # Extensions whose comment leader is not `comment`.
    comment_by_extension: dict[str, str] | None = None
    isis_process: str = ""  # empty where configs do not name the process
    isis_process_pattern: str = r"[A-Za-z0-9][A-Za-z0-9_-]{0,30}"
    interfaces: InterfaceNaming
    # The folder of `verify` that reads its configs back; empty if none does.
    reader: str = ""
    # How its configs are edited; without it, only the change templates make scripts.
    syntax: Syntax | None = None
    preflight: PreflightRules = field(default_factory=PreflightRules)
    importing: ImportRules = field(default_factory=ImportRules)
    tunnel_metric: TunnelMetric | None = None
    # How the lines act on the operator's own config; said for live networks only.
    side_effects: tuple[Note, ...] = ()
    # What the platform cannot do, and lines that belong inside the operator's own config.
    advice: tuple[Note, ...] = ()
    rsvp: RsvpSupport | None = None
    mt: MtSupport | None = None
    changes: ChangeRules = field(default_factory=ChangeRules)
    # For each subject, the show commands with what each must show.
    checks: dict[Subject, dict[str, str]] = field(default_factory=dict)
    change_warnings: dict[Event, str | tuple[str, ...]] = field(default_factory=dict)
    loading: Loading = field(default_factory=Loading)

    @property
    def modes(self) -> dict[Mode, ModeSupport]:
        """The modes that it can run. Each has the field, and the YAML block, of its name."""
        return {mode: support for mode in MODES if (support := getattr(self, mode))}

    def support(self, mode: Mode) -> ModeSupport | None:
        return self.modes.get(mode)

    @property
    def notes(self) -> list[Note]:
        unconfirmed = (each for support in self.modes.values() for each in support.unconfirmed)
        every = (*unconfirmed, *self.side_effects, *self.advice)
        return [note for note in every if isinstance(note, Note)]

    def checks_of(self, subjects: Iterable[Subject]) -> tuple[tuple[str, str], ...]:
        """Returns each show command for these subjects, with what it must show."""
        checks = (check for each in subjects for check in self.checks.get(each, {}).items())
        return tuple(dict.fromkeys(checks))

    def warnings_of(self, events: Iterable[Event]) -> list[str]:
        """Returns the warnings for these events, each headed by the platform's name."""
        entries = (self.change_warnings.get(event, ()) for event in events)
        texts = (text for each in entries for text in ((each,) if isinstance(each, str) else each))
        return [f"{self.name}: {text}" for text in dict.fromkeys(texts)]


def config_names(network: Network, mode: Mode, platforms: Mapping[str, Platform]) -> list[str]:
    """Lists the routers' config files."""
    return [
        f"{router.name}.{extension}"
        for router in network.routers
        if (support := platforms[router.platform].support(mode))
        for extension in support.files
    ]
