"""nftables: the marks that table `ip tegen` gives to the packets of each port."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from ipaddress import IPv4Address, summarize_address_range
from typing import NamedTuple

from tegen.reading.configs.statement import Statement
from tegen.verify.mt.packets import EVERYTHING, NOTHING, PacketSet, Side
from tegen.verify.mt.readback import BASE, DISCARD, Ingress, MtRouter, Rule
from tegen.verify.readback import At, parse_address, parse_prefix

_TABLE = ("table", "ip", "tegen")
_SIDES: dict[str, Side] = {"saddr": "source", "daddr": "destination"}
_DECLARATIONS = ("type", "typeof", "flags", "auto-merge", "size", "comment")
IP_IN_IP = "ip protocol 4"


class Chain(NamedTuple):
    """What the rules do to one port's packets. `guards` are the drops by protocol."""

    ingress: Ingress
    marks: dict[int, int | None]  # each with a line that sets it
    guards: list[Rule[str]]


@dataclass(slots=True)
class _Step:
    """One rule of a chain."""

    line: int
    ports: list[tuple[set[str], bool]] = field(default_factory=list)  # names, and False for !=
    packets: PacketSet = EVERYTHING
    protocol: str = ""  # as `udp dport 6080` or `ip protocol 4`, if it drops only those packets
    marks: list[Rule[int]] = field(default_factory=list)
    added_bits: int = 0
    verdict: str = ""


def braces_match(text: str) -> bool:
    code = re.sub(r'"[^"\n]*"|#.*', "", text)
    return code.count("{") == code.count("}")


class Ruleset:
    """Reads table `ip tegen`. `table_for` names the routing table that a mark leads to."""

    def __init__(
        self, router: MtRouter, statements: Iterable[Statement], table_for: Callable[[int], str]
    ) -> None:
        self._config, self._packets, self._table_for = router.config, router.packets, table_for
        self._elements: dict[str, list[At[list[str]]]] = {}
        self._chains: defaultdict[str, list[Statement]] = defaultdict(list)
        self._declared: set[tuple[str, ...]] = set()  # a set's name and a keyword in it
        self._hooks: dict[str, int] = {}
        self._output: str | None = None  # the chain that can route the router's packets again
        self.line: int | None = None
        for statement in statements:
            if statement.words[:3] == _TABLE:
                self.line = self.line or statement.line
                self._take(statement)
            elif _TABLE[1:] == statement.words[2:4] and statement.words[:2] != ("add", "table"):
                self._config.not_understood(statement)
        self._clearing = list(self._cleared_bits(self._chains.pop(self._output or "", ())))
        steps = {name: self._steps(body) for name, body in self._chains.items()}
        self._hooked = [step for name in self._hooks for step in steps.get(name, ())]
        self._known: dict[tuple[bool, ...], Chain] = {}

    def _take(self, statement: Statement) -> None:
        line = statement.line
        match statement.words[3:]:
            case ("set" | "map", name, "elements", "=", *words):
                entries = (entry.split() for entry in " ".join(words).split(","))
                self._elements.setdefault(name, []).extend(At(e, line) for e in entries if e)
            case ("set" | "map", name, *words) if not words or words[0] in _DECLARATIONS:
                self._elements.setdefault(name, [])
                self._declared.add((name, *words[:1]))
            case ("chain", name, "type", "filter", "hook", "prerouting", "priority", *_) if (
                self._hooks.keys() <= {name}
            ):
                self._hooks[name] = line
            case ("chain", name, "type", "route", "hook", "output", "priority", *_) if (
                self._output in (None, name)
            ):
                self._output = name
            case () | ("chain", _) | ("chain", _, "policy", "accept") | ("comment", _):
                pass
            case ("chain", name, *words):
                self._chains[name].append(Statement(tuple(words), line))
            case _:
                self._config.not_understood(statement)

    def _cleared_bits(self, body: Iterable[Statement]) -> Iterator[tuple[int, int]]:
        """Yields, for each rule of the output chain, the bits that it tests and those it keeps."""
        number = r"(0x[0-9a-f]+|[1-9][0-9]{0,9})"
        form = rf"meta mark & {number} != 0(?:x0+)? meta mark set meta mark & {number}"
        for statement in body:
            if found := re.fullmatch(form, statement.text):
                yield int(found[1], 0), int(found[2], 0)
            else:
                self._config.not_understood(statement)

    def on_output(self, mark: int) -> int:
        """Returns the mark with which a packet that the router sends is routed again."""
        for tested, kept in self._clearing:
            mark = mark & kept if mark & tested else mark
        return mark

    def _steps(self, body: Iterable[Statement]) -> list[_Step]:
        steps = []
        for statement in body:
            step = _Step(statement.line)
            words = statement.text.replace("(", " ").replace(")", " ").split()
            try:
                while words:
                    words = self._clause(step, words)
                if step.protocol and (step.verdict != "drop" or step.marks or step.added_bits):
                    raise ValueError(words)
                steps.append(step)
            except (ValueError, KeyError):
                self._config.not_understood(statement)
        return steps

    def _clause(self, step: _Step, words: list[str]) -> list[str]:
        """Reads the first clause into `step`, and returns the words after it."""
        match words:
            case ["iifname" | "iif", "!=", operand, *rest] | ["iifname" | "iif", operand, *rest]:
                names = {" ".join(entry.value) for entry in self._operand(operand, step.line)}
                if any("*" in name for name in names):
                    raise ValueError(names)
                step.ports.append((names, words[1] != "!="))
            case ["udp", "dport", port, *rest] if not step.protocol:
                step.protocol = f"udp dport {int(port)}"
            case ["ip", "protocol", "4" | "ipencap" | "ipv4", *rest] if not step.protocol:
                step.protocol = IP_IN_IP
            case ["ip", side, "!=", operand, *rest] | ["ip", side, operand, *rest]:
                listed = self._addresses(_SIDES[side], operand, step.line)
                narrow = self._packets.subtract if words[2] == "!=" else self._packets.intersect
                step.packets = narrow(step.packets, listed)
            case ["meta", "mark", "set", "ip", *key, "map", name]:
                step.marks, rest = self._mapped(["ip", *key], name, step.line), []
            case ["meta", "mark", "set", "meta", "mark", "|", bits, *rest]:
                step.added_bits = int(bits, 0)
            case ["meta", "mark", "set", mark, *rest]:
                step.marks = [Rule(EVERYTHING, int(mark, 0), step.line)]
            case ["counter", "packets", _, "bytes", _, *rest] | ["counter", *rest]:
                pass
            case ["return" | "accept" | "drop" as verdict, *rest]:
                step.verdict = verdict
            case ["comment", *_]:
                return []
            case _:
                raise ValueError(words)
        return rest

    def _operand(self, word: str, line: int) -> list[At[list[str]]]:
        if not word.startswith("@"):
            return [At([word], line)]
        name = word[1:]
        if name not in self._elements:
            self._config.report("reference", f"set or map {name} is not defined", line)
        elif not self._declared & {(name, "type"), (name, "typeof")}:
            self._config.report("missing", f"{name} has no type, so nft refuses the file", line)
        return self._elements.get(name, [])

    def _addresses(self, side: Side, operand: str, line: int) -> PacketSet:
        parts = []
        for words, at in self._operand(operand, line):
            first, dash, last = (text := "".join(words)).partition("-")
            try:
                ends = (IPv4Address(first), IPv4Address(last)) if dash else None
                blocks = list(summarize_address_range(*ends)) if ends else [parse_prefix(text)]
            except ValueError:
                self._config.not_understood(Statement(tuple(words), at))
                continue
            if "/" in text and operand[0] == "@" and (operand[1:], "flags") not in self._declared:
                message = f"{operand[1:]} holds prefixes without `flags interval`"
                self._config.report("missing", message, line)
            parts += [self._packets.masked(side, int(b[0]), int(b.netmask)) for b in blocks]
        return self._packets.union(parts)

    def _mapped(self, key: Sequence[str], name: str, line: int) -> list[Rule[int]]:
        """Makes a rule of each element of a map whose key is masked addresses joined by dots."""
        fields = [_field(part.split()) for part in " ".join(key).split(" . ")]
        rules = []
        for words, at in self._operand(name, line):
            try:
                values, mark = " ".join(words).split(":")
                match = EVERYTHING
                for (side, mask), value in zip(fields, values.split(" . "), strict=True):
                    # A masked address never equals a value with other bits set.
                    wanted = parse_address(value.strip())
                    part = NOTHING if wanted & ~mask else self._packets.masked(side, wanted, mask)
                    match = self._packets.intersect(match, part)
                number = self._config.number(str(int(mark, 0)), "the mark", 0, 2**32 - 1, at)
                rules.append(Rule(match, number.value, at))
            except ValueError:
                self._config.not_understood(Statement(tuple(words), at))
        return rules

    def chain(self, port: str) -> Chain:
        applies = tuple(
            all((port in names) == wanted for names, wanted in step.ports) for step in self._hooked
        )
        if applies not in self._known:
            steps = [step for step, on in zip(self._hooked, applies, strict=True) if on]
            self._known[applies] = self._run(steps)
        return self._known[applies]

    def _run(self, steps: Iterable[_Step]) -> Chain:
        """Turns a chain into first-match rules. A verdict ends it; a mark can be overridden."""
        packets, live = self._packets, EVERYTHING
        dropped: list[Rule[str]] = []
        unmarked: list[Rule[str]] = []
        guards: list[Rule[str]] = []
        rules = [Rule(EVERYTHING, 0, None)]
        for step in steps:
            hit = packets.intersect(live, step.packets)
            if step.protocol:
                guards.append(Rule(hit, step.protocol, step.line))
                continue
            if step.marks:
                unmarked.append(Rule(hit, BASE, step.line))
                hit = packets.intersect(hit, packets.union(rule.packets for rule in step.marks))
                rules = [replace(r, packets=packets.subtract(r.packets, hit)) for r in rules]
                rules += step.marks
            if bits := step.added_bits:
                # What no rule has marked comes first, so the others matter only outside it.
                rest = packets.subtract(packets.subtract(EVERYTHING, hit), rules[0].packets)
                kept = [replace(r, packets=packets.intersect(r.packets, rest)) for r in rules[1:]]
                changed = [replace(rule, outcome=rule.outcome | bits) for rule in rules[1:]]
                rules = [rules[0], *(rule for rule in kept if rule.packets), *changed]
            if step.verdict == "drop":
                dropped.append(Rule(hit, DISCARD, step.line))
            if step.verdict:
                unmarked.append(Rule(hit, BASE, step.line))
                live = packets.subtract(live, hit)
        # Packets left without a mark are told apart only to name the line that left them so.
        left = (
            replace(r, packets=packets.intersect(r.packets, rules[0].packets)) for r in unmarked
        )
        marks = {rule.outcome: rule.line for rule in rules[1:]}
        tables = {mark: self._table_for(mark) for mark in marks} | {0: BASE}
        chosen = (Rule(rule.packets, tables[rule.outcome], rule.line) for rule in rules)
        return Chain(Ingress((*dropped, *left, *chosen), line=self.line), marks, guards)


def _field(words: Sequence[str]) -> tuple[Side, int]:
    match words:
        case ["ip", side, "&" | "and", mask]:
            return _SIDES[side], parse_address(mask)
    raise ValueError(words)
