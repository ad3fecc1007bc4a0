"""Reads the configs of Junos."""

from tegen.reading.configs.groups.flat import junos_statements
from tegen.verify.mt.readback import MtDialect
from tegen.verify.readers import Reader
from tegen.verify.readers.form import Form
from tegen.verify.readers.junos.lines import LINES
from tegen.verify.readers.junos.mt import read_mt
from tegen.verify.readers.junos.rsvp import RSVP


def _with_unit(name: str) -> str:
    return name if "." in name or name == "all" else f"{name}.0"


_MT = MtDialect(read=read_mt, marked_only=True)
_FORM = Form(
    name="Junos",
    command="`show configuration`, or `show configuration | display set`",
    marks=r"^\s*(?:set (?:version|interfaces|protocols|routing-options|firewall|policy-options) "
    r"|(?:interfaces|protocols) \{|## Last (?:commit|changed):)",
    commands=r"^\s*set (?:system|groups|chassis) ",
    not_read={
        "what a user without the right to view it all is shown": r"^(?:interfaces|protocols|groups"
        r"|firewall|\w+-options) \{ /\* ACCESS-DENIED"
    },
    # Junos prints `protocols` after the system and the interfaces.
    ends={r"^(?:## Last (?:commit|changed):|set version )": r"^\s*(?:set |\w+: )?protocols "},
    braces=True,
)

READER = Reader(_with_unit, junos_statements, _FORM, LINES, rsvp=RSVP, mt=_MT)
