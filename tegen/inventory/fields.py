"""The kinds of single value in an inventory, each checked on its own."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from netaddr import AddrFormatError, IPAddress, IPNetwork
from pydantic import AfterValidator, BeforeValidator, Field, GetPydanticSchema

from tegen.model.bad_value import BadValueError, shown
from tegen.model.network import MAX_ISIS_METRIC
from tegen.model.rates import parse_rate
from tegen.model.settings import MAX_ASN
from tegen.reading.text import parse_encoding
from tegen.reading.traffic.numbers import parse_decimal_mark
from tegen.reading.traffic.units import parse_interval, parse_unit

MAX_DESCRIPTION = 80

_DOTTED = r"[0-9]{1,3}(\.[0-9]{1,3}){3}"
_WITH_LENGTH = f"^{_DOTTED}/[0-9][0-9]?$"
_CIDR = re.compile(r"([0-9.]+)/(3[0-2]|[12]?[0-9])")
_FRACTION = re.compile(r"([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+) ?(%?)")
_NOT_UNICAST = tuple(map(IPNetwork, ("0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/3")))
_RESERVED_ASNS = (23456, 65535)  # RFC 6793 and RFC 7300
_AREA = r"[0-9a-f]{2}(\.[0-9a-f]{4}){0,6}"
_NET = _AREA + r"(\.[0-9a-f]{4}){3}\.00"
# Each ends a quoted string, or makes some router's command line do something.
_UNSAFE = re.compile(r'[^ -~]|["\\?`]')


def host_range(subnet: IPNetwork) -> range:
    """Returns the addresses that interfaces on `subnet` may have, as integers."""
    reserved = 1 if subnet.prefixlen < 31 else 0
    return range(subnet.first + reserved, subnet.last + 1 - reserved)


def _address(text: str) -> IPAddress:
    try:
        address = IPAddress(text, version=4)
    except (AddrFormatError, ValueError):
        fix = "write four numbers from 0 to 255 without leading zeros, such as 192.0.2.1"
        raise BadValueError(text, "is not an IPv4 address", fix) from None
    if any(address in block for block in _NOT_UNICAST):
        fix = "use one outside " + ", ".join(map(str, _NOT_UNICAST))
        raise BadValueError(text, "is not a routable unicast address", fix)
    return address


def _loopback(text: str) -> IPAddress:
    return _address(text.removesuffix("/32"))


def _with_length(text: str) -> IPNetwork:
    match = _CIDR.fullmatch(text)
    if not match:
        fix = "write it like 198.51.100.0/31"
        raise BadValueError(text, "is not an IPv4 address with a prefix length", fix)
    return IPNetwork((int(_address(match[1])), int(match[2])), version=4)


def _prefix(text: str) -> IPNetwork:
    prefix = _with_length(text)
    if prefix.ip != prefix.network:
        raise BadValueError(text, "has host bits set", f"did you mean '{prefix.cidr}'?")
    return prefix


def _require_two_hosts(text: str, subnet: IPNetwork) -> IPNetwork:
    if subnet.prefixlen == 32:
        fix = "use a /31 or shorter; links must be numbered, so give unnumbered ports addresses"
        raise BadValueError(text, "leaves no address for the far end", fix)
    return subnet


def _subnet(text: str) -> IPNetwork:
    return _require_two_hosts(text, _prefix(text))


def _interface_address(text: str) -> IPNetwork:
    address = _require_two_hosts(text, _with_length(text))
    hosts = host_range(address)
    if address.value not in hosts:
        fix = f"use one from {IPAddress(hosts[0])} to {IPAddress(hosts[-1])}"
        raise BadValueError(text, "is its subnet's network or broadcast address", fix)
    return address


def _capacity(text: str) -> int:
    rate = parse_rate(text)
    if rate < 1:
        fix = "give the link's speed; drained: true keeps traffic off a link"
        raise BadValueError(text, "is no capacity at all", fix)
    return round(rate)


def _fraction(text: str) -> float:
    match = _FRACTION.fullmatch(text)
    if not match:
        raise BadValueError(text, "is not a fraction or a percentage", "write it like 0.8 or 80%")
    number, percent = match.groups()
    if not percent and (float(number) > 1 or number == "1"):
        fix = f"write {number}% or {float(number) * 100:g}%"
        raise BadValueError(text, "could be a fraction or a percentage", fix)
    # Scaling in the text makes 0.7% and 0.007 the same float.
    return float(f"{number}e-2" if percent else number)


def parse_utilisation(text: str) -> float:
    """Parses a fraction or a percentage. A bare 1 is 100%: nobody limits links to 1%."""
    return 1.0 if text == "1" else _fraction(text)


def _reservable(text: str) -> float:
    percent = parse_utilisation(text) * 100
    if not (1 <= round(percent, 6) <= 100 and round(percent, 6).is_integer()):
        fix = "routers take a whole percentage: write one from 1% to 100%"
        raise BadValueError(text, "is not a share of a link that can be reserved", fix)
    return round(percent) / 100


def _area(text: str) -> str:
    if not re.fullmatch(_AREA, text.lower()):
        fix = "write two hex digits and up to six groups of four, such as 49.0001"
        raise BadValueError(text, "is not an IS-IS area", fix)
    return text.lower()


def _net(text: str) -> str:
    if not re.fullmatch(_NET, text.lower()) or text.endswith(".0000.0000.0000.00"):
        fix = "write the area, a system id other than zero, and 00: 49.0001.1920.0000.2001.00"
        raise BadValueError(text, "is not a NET", fix)
    return text.lower()


def _config_text(text: str) -> str:
    if unsafe := _UNSAFE.search(text):
        fault = f"holds {shown(unsafe[0])}, which is not safe in a router config"
        raise BadValueError(text, fault, 'use printable ASCII without " \\ ? or `')
    if len(text) > MAX_DESCRIPTION:
        fault = f"is {len(text)} characters long"
        raise BadValueError(text, fault, f"shorten it to {MAX_DESCRIPTION}")
    return text


def _risk_group(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,62}", text):
        fix = "use up to 63 letters, digits and . _ -; write several groups as [duct-1, duct-2]"
        raise BadValueError(text, "is not a name for a shared-risk group", fix)
    return text


def _keychain(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", text):
        fix = "give its name on the routers and never a key: up to 64 letters, digits and . _ -"
        raise BadValueError(text, "is not a name for a keychain", fix)
    return text


def _bgp_group(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", text):
        fix = "use up to 64 letters, digits and . _ -; write several groups as [MESH, CLIENTS]"
        raise BadValueError(text, "is not a name for a BGP group", fix)
    return text


def _route_target(text: str) -> str:
    """Its six bytes hold an AS number of two and a value of four, or the reverse (RFC 5668)."""
    match = re.fullmatch(r"target:([0-9]{1,10})(L?):([0-9]{1,10})", text)
    asn, value = (int(match[1]), int(match[3])) if match else (0, 0)
    long = bool(match and match[2]) or asn > 0xFFFF
    if not (0 < asn <= MAX_ASN and value < 2 ** (16 if long else 32)):
        fix = "write it like target:64500:3000; a topology takes no other kind of community"
        raise BadValueError(text, "is not a route target", fix)
    return f"target:{asn}{'L' * long}:{value}"


def _asn(text: str) -> int:
    match = re.fullmatch(r"(?:AS ?)?(?:([0-9]{1,5})\.)?([0-9]{1,10})", text, re.IGNORECASE)
    if not match or (match[1] and int(match[2]) > 0xFFFF):
        raise BadValueError(text, "is not an AS number", "write it like 64500 or 4200000001")
    asn = (int(match[1] or 0) << 16) + int(match[2])
    if not 0 < asn <= MAX_ASN or asn in _RESERVED_ASNS:
        fix = "give the number in your routers' BGP config"
        raise BadValueError(text, "is reserved, or too large for an AS number", fix)
    return asn


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", text):
        raise BadValueError(text, "holds a line break or control character", "keep to one line")
    return text


def _reason(text: str) -> str:
    reason = " ".join(text.split())
    if reason.lower() in ("", "true", "false", "yes", "no") or not reason.isprintable():
        raise BadValueError(text, "is not a reason", "say why, such as 'INC-4711: fibre cut'")
    return reason


def _refuse_ambiguous_point(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"[0-9]+\.000", value):
        fix = f"write {value[:-4]} or {value.replace('.', '')}"
        raise BadValueError(value, "has a point that could mark decimals or thousands", fix)
    return value


def _parsed_by(parse: Callable[[str], Any], shape: str = "") -> GetPydanticSchema:
    """Makes a field that is text in the document, and the result of `parse` in the model.

    `shape` is a rough pattern for editors: `parse` alone decides.
    """
    hint = Field(json_schema_extra={"pattern": shape} if shape else None)
    text = Annotated[str, AfterValidator(parse), hint]
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(text))


Address = Annotated[IPAddress, _parsed_by(_address, f"^{_DOTTED}$")]
Loopback = Annotated[IPAddress, _parsed_by(_loopback, f"^{_DOTTED}(/32)?$")]
InterfaceAddress = Annotated[IPNetwork, _parsed_by(_interface_address, _WITH_LENGTH)]
Prefix = Annotated[IPNetwork, _parsed_by(_prefix, _WITH_LENGTH)]
Subnet = Annotated[IPNetwork, _parsed_by(_subnet, _WITH_LENGTH)]
Capacity = Annotated[int, _parsed_by(_capacity, r"[0-9.]\s*[kKmMgGtTb]")]
Rate = Annotated[int, _parsed_by(lambda text: round(parse_rate(text)))]
Fraction = Annotated[float, _parsed_by(_fraction)]
Utilisation = Annotated[float, _parsed_by(parse_utilisation)]
Reservable = Annotated[float, _parsed_by(_reservable)]
BgpGroup = Annotated[str, AfterValidator(_bgp_group)]
RouteTarget = Annotated[str, AfterValidator(_route_target)]
Asn = Annotated[int, _parsed_by(_asn)]
Metric = Annotated[int, Field(ge=1, le=MAX_ISIS_METRIC), BeforeValidator(_refuse_ambiguous_point)]
Unit = Annotated[str, AfterValidator(parse_unit)]
Interval = Annotated[str, AfterValidator(lambda text: f"{parse_interval(text)}s")]
DecimalMark = Annotated[str, AfterValidator(parse_decimal_mark)]
Encoding = Annotated[str, AfterValidator(parse_encoding)]
Area = Annotated[str, AfterValidator(_area)]
Net = Annotated[str, AfterValidator(_net)]
Keychain = Annotated[str, AfterValidator(_keychain)]
ConfigText = Annotated[str, AfterValidator(_config_text)]
RiskGroup = Annotated[str, AfterValidator(_risk_group)]
Reason = Annotated[str, AfterValidator(_reason)]
Label = Annotated[str, AfterValidator(_one_line)]
Name = Annotated[str, Field(min_length=1), AfterValidator(_one_line)]
