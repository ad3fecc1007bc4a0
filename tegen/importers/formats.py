"""The formats that can be imported. A file's content picks its reader, never its name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from tegen.importers import repetita, sndlib, totem, traffic_table, zoo
from tegen.importers.circuits import network as circuits
from tegen.importers.isis import network as isis
from tegen.importers.source import Source
from tegen.importers.unread import refuse_unread
from tegen.model.errors import InputError

Draft = TypeVar("Draft")


@dataclass(frozen=True)
class Format(Generic[Draft]):
    title: str
    detect: Callable[[Source], bool]
    read: Callable[[Source], Draft]


LINKS_TABLE = Format("links table", circuits.is_table, circuits.read_network)
NETWORK_FORMATS = (
    Format("REPETITA graph", repetita.is_graph, repetita.read_graph),
    Format("Topology Zoo GraphML", zoo.is_graphml, zoo.read_graphml),
    Format("Topology Zoo GML", zoo.is_gml, zoo.read_gml),
    Format("TOTEM topology", totem.is_domain, totem.read_domain),
    Format("SNDlib native", sndlib.is_native, sndlib.read_network),
    Format("SNDlib XML", sndlib.is_xml, sndlib.read_network),
    Format("IS-IS database", isis.is_database, isis.read_database),
    LINKS_TABLE,
)
_MATRIX_FORMATS = (
    Format("REPETITA demands", repetita.is_demands, repetita.read_demands),
    Format("TOTEM matrix", totem.is_matrix, totem.read_matrix),
    Format("SNDlib native", sndlib.is_native, sndlib.read_matrix),
    Format("SNDlib XML", sndlib.is_xml, sndlib.read_matrix),
)
# Last, and never named as what a file is: any text with a comma passes for a table.
TRAFFIC_TABLE = Format("traffic table", traffic_table.is_table, traffic_table.read_matrix)
TRAFFIC_FORMATS = (*_MATRIX_FORMATS, TRAFFIC_TABLE)


def detect(source: Source, formats: Sequence[Format[Draft]]) -> Format[Draft]:
    if not source.workbook and not source.text.strip():
        raise InputError(source.problem(None, "is empty", "export or download it again"))
    refuse_unread(source)
    for candidate in formats:
        if candidate.detect(source):
            return candidate
    fix = "expected here: " + ", ".join(candidate.title for candidate in formats)
    for other in (*NETWORK_FORMATS, *_MATRIX_FORMATS):
        if other.detect(source):
            fix += ". Name the network first, and each matrix after --traffic"
            raise InputError(source.problem(None, f"is a {other.title} file", fix))
    raise InputError(source.problem(None, "is in no format that tegen imports", fix))
