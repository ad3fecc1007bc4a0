"""A build folder: plan.json and configs/."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from tegen.model.mode import Mode
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import Platform, config_names
from tegen.model.signature import signature
from tegen.store.atomic import replace_files
from tegen.store.ownership import OutputFolder, starts_like
from tegen.store.plan_writer import plan_text

PLAN_FILE = "plan.json"
CONFIGS = "configs"
# How a plan starts, as tegen writes it or with its keys sorted. The rest may be damaged.
PLAN_START = (
    rb'\s*\{\s*("format":\s*\d+,\s*"name":[^\n]*\s*"underlay":'
    rb'|"arcs":\s*\[\s*\{\s*"base_load_bps":)'
)


def file_names(network: Network, mode: Mode, platforms: Mapping[str, Platform]) -> list[str]:
    """Lists the files of a build, relative to its folder."""
    return [*(f"{CONFIGS}/{name}" for name in config_names(network, mode, platforms)), PLAN_FILE]


def build_folder(folder: Path) -> OutputFolder:
    return OutputFolder(folder, _earlier_build)


def write_folder(folder: Path, plan: Plan, configs: Iterable[tuple[str, str]]) -> None:
    files = ((f"{CONFIGS}/{name}", [text]) for name, text in configs)
    replace_files(build_folder(folder), chain(files, [(PLAN_FILE, plan_text(plan))]))


def is_signed(file: Path) -> bool:
    """Whether the file's first line is a comment that holds its signature."""
    return starts_like(file, rb"[^\n]{0,20} " + re.escape(os.fsencode(signature(file.name))))


def _earlier_build(folder: Path) -> Iterator[str]:
    yield from (f"{CONFIGS}/{file.name}" for file in folder.glob(f"{CONFIGS}/*") if is_signed(file))
    if starts_like(folder / PLAN_FILE, PLAN_START):
        yield PLAN_FILE
