"""Applies scripts to an FRR router's four files, refusing what the kernel or FRR 8.4 would."""

import re

# In the order of loading.
EXTENSIONS = ("interfaces", "sysctl.conf", "frr.conf", "nft")
_NARROW_METRICS = 64
_NO_GROUPS = "no zebra nexthop kernel enable"
_NO_PADDING = "no isis hello padding"
_FAMILY = " address-family ipv4 unicast"
_SINGLE_VALUED = ("isis metric ", "isis hello-interval ", "ip router isis ", "is-type ", "lsp-")


def apply_frr(router, files, scripts):
    """The router's files after its scripts. Both are by file name, and may hold other routers'."""
    box = _Box()
    for texts in (files, scripts):
        for extension in EXTENSIONS:
            box.load(extension, texts.get(f"{router}.{extension}", ""))
    return {f"{router}.{extension}": text for extension, text in box.dump().items()}


def _lines(text):
    return [line for line in text.splitlines() if line.strip() and line.strip()[0] not in "#!"]


def _text(lines):
    return "".join(f"{line}\n" for line in lines)


def _after(word, words):
    return words[words.index(word) + 1] if word in words else None


class _Box:
    def __init__(self):
        self.kernel, self.frr, self.sysctls, self.tables = _Kernel(), _Frr(), {}, {}

    def load(self, extension, text):
        if extension == "nft":
            return self._nft(_lines(text))
        if extension == "frr.conf":
            return self.frr.load(_lines(text), self.kernel)
        for line in _lines(text):
            if extension == "interfaces":
                self.kernel.run(line.split(), self.frr)
            else:
                key, value = line.split(" = ")
                assert self._has(key), f"no such key: {line}"
                self.sysctls[key] = value
        self.sysctls = {key: value for key, value in self.sysctls.items() if self._has(key)}
        return None

    def _has(self, key):
        device = re.fullmatch(r"net/ipv4/conf/(.+)/\w+", key)
        return not device or self.kernel.has(device[1])

    def _nft(self, lines):
        body = None
        for line in lines:
            match line.split() if line[0] not in " }" else None:
                case None:
                    body.append(line)
                case ["add", "table", "ip", name]:
                    self.tables.setdefault(name, [])
                case ["delete", "table", "ip", name]:
                    assert self.tables.pop(name, None) is not None, f"there is no table {name}"
                case ["table", "ip", name, "{"]:
                    assert not self.tables.get(name), "the rules would be appended to the old ones"
                    body = self.tables[name] = [line]
                case _:
                    raise AssertionError(f"not simulated: {line}")

    def dump(self):
        return {
            "interfaces": _text(self.kernel.dump()),
            "sysctl.conf": _text(f"{key} = {value}" for key, value in self.sysctls.items()),
            "frr.conf": _text(self.frr.dump()),
            "nft": _text(line for table in self.tables.values() for line in table),
        }


class _Kernel:
    """Each object, by what identifies it, with the command that makes it."""

    def __init__(self):
        self.objects = {}

    def has(self, device):
        """Ports are taken to exist; tegen's own devices end in sN, but for the tunnel."""
        return ("link", device) in self.objects or not re.fullmatch(r"(.*\.)?s\d+|exits", device)

    def run(self, words, frr):
        kind, verb, *rest = words
        for role in ("dev", "link", "master"):
            device = _after(role, rest)
            assert not device or self.has(device), f"no device {device}: {words}"
        key = self._key(kind, verb, rest)
        if kind == "fou" and verb == "del":
            assert self.objects.pop(key)[-2:] == rest[-2:], f"no match: {words}"
            return None
        if verb == "delete":
            assert key in self.objects, f"nothing to delete: {words}"
            assert kind == "link" or self.objects[key][2:] == rest, f"no match: {words}"
            return self._delete(key, frr)
        assert verb in ("add", "replace", "set"), f"not simulated: {words}"
        assert verb != "add" or key not in self.objects, f"it exists: {words}"
        self.objects[key] = words
        if rest[-2:] in (["group", "default"], ["mtu", "1500"]):
            del self.objects[key]
        if verb == "set" and rest[-1] == "down":
            self._flush(key[1], "route")
        return None

    @staticmethod
    def _key(kind, verb, rest):
        match kind:
            case "link":
                attribute = [word for word in rest[2:3] if word in ("mtu", "group")]
                return ("state", rest[1], *attribute) if verb == "set" else ("link", rest[1])
            case "route":
                return kind, rest[rest[0] == "throw"], _after("table", rest)
            case "fou":
                return kind, _after("port", rest)
        assert kind in ("address", "rule"), f"not simulated: {kind}"
        return kind, *rest

    def _delete(self, key, frr):
        del self.objects[key]
        if key[0] == "address" and not self._on(key[-1], "address"):
            self._flush(key[-1], "route")
        if key[0] != "link":
            return
        device = key[1]
        assert not frr.uses(device), f"IS-IS still runs on {device}"
        for other, words in list(self.objects.items()):
            if other[0] == "link" and other in self.objects:
                assert _after("master", words) != device, f"{other[1]} is still in {device}"
                if _after("link", words[1:]) == device:
                    self._delete(other, frr)
        self._flush(device, "route", "address", "state")

    def _on(self, device, *kinds):
        found = self.objects.items()
        return [key for key, words in found if key[0] in kinds and _after("dev", words) == device]

    def _flush(self, device, *kinds):
        for key in self._on(device, *kinds):
            del self.objects[key]

    def dump(self):
        return [" ".join(words) for words in self.objects.values()]


class _Frr:
    """Stanzas by their first line. A static route is a stanza with nothing in it."""

    def __init__(self):
        self.stanzas = {}

    def uses(self, device):
        return any(
            body and device in (_after("interface", head.split()), _after("vrf", head.split()))
            for head, body in self.stanzas.items()
        )

    def load(self, lines, kernel):
        head = None
        for line in lines:
            if line in (_FAMILY, " exit-address-family") or (line == " exit" and "bgp" in head):
                assert head.startswith("router bgp "), line
            elif line.startswith(" "):
                assert head, f"outside a stanza: {line}"
                self._edit(head, line.strip())
            elif line == _NO_GROUPS:
                self.stanzas[line] = []
            elif f"no {line}" == _NO_GROUPS:
                raise AssertionError("a running zebra 8.4 then loses routes")
            elif line.startswith("no "):
                self._remove(line.removeprefix("no "))
            elif line == "exit":
                head = None
            else:
                assert line.startswith(("interface ", "router ", "ip route ", "route-map ")), line
                for role in ("interface", "vrf"):
                    device = _after(role, line.split())
                    assert not device or kernel.has(device), f"no device {device}: {line}"
                self.stanzas.setdefault(head := line, [])

    def _instance_of(self, head):
        tags = (line.split()[-1] for line in self.stanzas[head] if line.startswith("ip router "))
        tag = next(tags, None)
        return tag and " ".join(["router isis", tag, *head.split()[2:]])

    def _remove(self, head):
        assert head in self.stanzas, f"nothing to delete: {head}"
        assert not head.startswith("router bgp"), "that is the operator's"
        assert not head.startswith("interface"), "only inactive interfaces can be deleted"
        assert head not in map(self._instance_of, self.stanzas), f"interfaces still use {head}"
        del self.stanzas[head]

    def _edit(self, head, line):
        body = self.stanzas[head]
        if line == _NO_PADDING[3:]:
            body.remove(_NO_PADDING)
            return
        if line.startswith("no ") and line != _NO_PADDING:
            assert line[3:] in body, f"nothing to delete: {head}: {line}"
            body.remove(line[3:])
            if line.startswith("no ip router isis "):
                body.clear()  # every IS-IS setting of the interface goes with it
            return
        if line.startswith("isis "):
            assert self._instance_of(head), f"{head} is not in IS-IS: {line}"
        if line.startswith("isis metric ") and int(line.split()[-1]) >= _NARROW_METRICS:
            assert self._instance_of(head) in self.stanzas, f"no instance yet for {head}: {line}"
        leaf = next((start for start in _SINGLE_VALUED if line.startswith(start)), None)
        same = [i for i, old in enumerate(body) if old == line or (leaf and old.startswith(leaf))]
        if same:
            body[same[0]] = line
        else:
            body.append(line)

    def dump(self):
        """Instances before interfaces, so that the text loads again."""
        for head in sorted(self.stanzas, key=lambda head: head.startswith("interface")):
            if head.startswith(("ip route", _NO_GROUPS)):
                yield head
            elif head.startswith("router bgp "):
                ours = [line for line in self.stanzas[head] if line.startswith("table-map ")]
                yield from (head, *(f" {x}" for x in self.stanzas[head] if x not in ours))
                if ours:
                    yield from (_FAMILY, f"  {ours[0]}", " exit-address-family")
                yield "exit"
            elif (body := self.stanzas[head]) or head.startswith("route-map "):
                yield from (head, *(f" {line}" for line in body), "exit")
