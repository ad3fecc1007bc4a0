"""Reads the configs of FRR on Linux."""

from tegen.reading.configs.indented import read_indented
from tegen.verify.mt.readback import MtDialect
from tegen.verify.readers import Reader
from tegen.verify.readers.form import Form
from tegen.verify.readers.frr.lines import LINES
from tegen.verify.readers.frr.mt import read_mt

_MT = MtDialect(read=read_mt, device_per_stratum=True, edge_addresses_in_base=True, wraps=True)
_FORM = Form(
    name="FRR",
    command="`show running-config` in vtysh",
    marks=r"^frr (?:version|defaults) |^ (?:ip router isis|net) ",
    file="frr.conf",
)
# A device's name has one spelling.
READER = Reader(str, read_indented, _FORM, LINES, mt=_MT)
