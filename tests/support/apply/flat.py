"""Junos and SR OS: one whole path per line, checked at the commit. Lists keep their order."""

import re
from dataclasses import dataclass

from tests.support.apply.errors import RejectedError

WORD = re.compile(r'"[^"]*"|\[[^\]]*\]|\S+')


@dataclass(frozen=True)
class Cli:
    root: str
    delete: str  # a pattern whose group is the path
    leaves: str  # a pattern for the paths whose next word is their one value
    uses: tuple  # patterns: a use whose group is a name, and that name's definition

    def apply(self, config, script, name):
        paths = {}
        for line in map(str.strip, [*config.splitlines(), *script.splitlines()]):
            if line and not line.startswith("#"):
                paths = self._run(paths, line, name)
        self._commit([_plain(words) for words in paths.values()], name)
        return "".join(f"{self.root} {' '.join(words)}\n" for words in paths.values())

    def _run(self, paths, line, name):
        if deletion := re.fullmatch(self.delete, line):
            path = _plain(WORD.findall(" ".join(deletion.groups(""))))
            # A BGP family is a statement of its own, and outlasts what is under it.
            family = re.match(r"protocols bgp .* unicast(?= )", path)
            return _without(paths, path, name) | ({family[0]: family[0].split()} if family else {})
        if moved := re.fullmatch(r"insert (.*) term (\S+) (before|after) term (\S+)", line):
            return _inserted(paths, *moved.groups(), name)
        if not line.startswith(f"{self.root} "):
            raise RejectedError(f"{name}: `{line}` does not belong in a merge candidate")
        words = WORD.findall(line)[1:]
        head = re.sub(r" priority \d$", " priority", _plain(words[:-1]))  # it has two figures
        paths[f"{head} =" if re.fullmatch(self.leaves, head) else _plain(words)] = words
        return paths

    def _commit(self, lines, name):
        for use, definition in self.uses:
            for used in {found[1] for line in lines if (found := re.fullmatch(use, line))}:
                wanted = definition.format(used)
                if not any(_under(line, wanted) for line in lines):
                    raise RejectedError(f"{name}: the commit fails without `{wanted}`")
        primaries = {m.groups() for line in lines if (m := re.match(PRIMARY, line))}
        if len(primaries) > len(dict(primaries)):
            raise RejectedError(f"{name}: an LSP has two primary paths")
        if primaries & {m.groups() for line in lines if (m := re.match(SECONDARY, line))}:
            raise RejectedError(f"{name}: a path is both primary and secondary in one LSP")


PRIMARY = r".* (?:label-switched-path|lsp) (\S+) primary (\S+)"
SECONDARY = PRIMARY.replace("primary", "secondary")


def _plain(words):
    return " ".join(word.strip('"') for word in words)


def _under(line, path):
    return f"{line} ".startswith(f"{path} ")


def _without(paths, path, name):
    kept = {key: words for key, words in paths.items() if not _under(_plain(words), path)}
    if len(kept) == len(paths):
        raise RejectedError(f"{name}: there is no `{path}` to delete")
    return kept


def _inserted(paths, parent, term, side, anchor, name):
    kept = list(_without(paths, f"{parent} term {term}", name).items())
    moved = [item for item in paths.items() if _under(item[0], f"{parent} term {term}")]
    places = [i for i, (key, _) in enumerate(kept) if _under(key, f"{parent} term {anchor}")]
    if not places:
        raise RejectedError(f"{name}: there is no term {anchor}")
    at = places[0] if side == "before" else places[-1] + 1
    return dict(kept[:at] + moved + kept[at:])


JUNOS = Cli(
    root="set",
    delete=r"delete (.*)",
    leaves=r".* (host-name|router-id|description|metric|bandwidth|to|topology-id|then topology"
    r"|subscription|priority|maximum-ecmp|preference|external-preference|interface-type)",
    uses=(
        (r".* label-switched-path \S+ (?:primary|secondary) (\S+).*", "protocols mpls path {}"),
        (
            r"(?:.* filter input-list|forwarding-options .* (?:in|out)put) (\S+)",
            "firewall family inet filter {}",
        ),
        (r".* export (\S+)", "policy-options policy-statement {}"),
        (r".* from prefix-list (\S+)", "policy-options prefix-list {}"),
        (r".* then topology (\S+)", "routing-options topologies family inet topology {}"),
        (r".* unicast topology (\S+) .*", "routing-options topologies family inet topology {}"),
        (r"protocols ospf topology (\S+) .*", "routing-options topologies family inet topology {}"),
        (r"protocols ospf area .* topology (\S+) .*", "protocols ospf topology {}"),
        (r"routing-options rib :(\w+)\..*", "routing-options topologies family inet topology {}"),
    ),
)
SROS = Cli(
    root="/configure",
    # `delete` may stand at the start, or before the last element of the path.
    delete=r"(?:delete /configure|/configure(.*?) delete) (.*)",
    leaves=r".* (name|description|metric|bandwidth|to|admin-state|address|prefix-length|port|type"
    r"|ip-address|load-balancing-weight|ecmp|frr-method|passive|subscription|rpf-table"
    r"|setup-priority|hold-priority)",
    uses=(
        (r".* mpls lsp \S+ (?:primary|secondary) (\S+).*", "router Base mpls path {}"),
        (
            r"router Base (?:mpls|rsvp|isis \d+) interface (?!system\b)(\S+).*",
            "router Base interface {}",
        ),
        (r"router Base rsvp interface (\S+).*", "router Base mpls interface {}"),
    ),
)
