"""What a preflight reports."""

from dataclasses import dataclass
from typing import Literal

from tegen.verify.findings import Kind as VerifyKind

Kind = (
    VerifyKind
    | Literal["platform", "service", "in-use", "clash", "hidden", "shortcut", "replaced", "limit"]
    | Literal["bgp", "session"]
)


@dataclass(frozen=True, slots=True)
class PreflightFinding:
    """Like findings have the same `fix`. For something absent, `line` is that of its stanza."""

    kind: Kind
    message: str
    file: str
    line: int | None
    fix: str


@dataclass(frozen=True, slots=True)
class Preflight:
    """`checked` is empty after findings. `warnings` are hazards that the configs cannot settle."""

    findings: tuple[PreflightFinding, ...]
    accepted: tuple[PreflightFinding, ...]
    warnings: tuple[str, ...]
    checked: tuple[str, ...]

    @property
    def ok(self) -> bool:
        return not self.findings
