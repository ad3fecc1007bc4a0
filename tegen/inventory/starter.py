"""Copies an example, or built-in templates, for a user to edit."""

import os
from pathlib import Path

from tegen.model.errors import InputError, Problem, suggest
from tegen.platforms import BUILT_IN
from tegen.store.atomic import replace_files
from tegen.store.ownership import OutputFolder

# A wheel carries both folders inside the package, and a checkout beside it.
_EXAMPLES = BUILT_IN.parent / "inventories"


def write_starter(folder: Path) -> list[Path]:
    return _copy(_EXAMPLES / "starter", ["inventory.yaml", "traffic.csv"], folder)


def write_tutorial(folder: Path) -> list[Path]:
    return _copy(_EXAMPLES / "tutorial", _names(_EXAMPLES / "tutorial", "*"), folder)


def write_templates(folder: Path, names: tuple[str, ...]) -> list[Path]:
    known = _names(BUILT_IN, "*.j2")
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            Problem(f"'{name}' is not a built-in template", _suggest_template(name, known))
            for name in unknown
        )
    return _copy(BUILT_IN, sorted(set(names)), folder)


def _suggest_template(name: str, known: list[str]) -> str:
    platform = name.partition("/")[0]
    if own := [each for each in known if each.rpartition("/")[0] == platform]:
        return f"use one of {', '.join(own)}, or one in {platform}/change/"
    return suggest(name, known)


def _names(source: Path, pattern: str) -> list[str]:
    files = (file for file in source.rglob(pattern) if file.is_file())
    return sorted(file.relative_to(source).as_posix() for file in files)


def _copy(source: Path, names: list[str], folder: Path) -> list[Path]:
    """Writes all the files or none, and never over anything."""
    files = [folder / name for name in names]
    if taken := [file for file in files if os.path.lexists(file)]:
        fix = "name another folder, or move the file away"
        raise InputError(Problem("exists already", fix, str(file)) for file in taken)
    texts = ((name, [(source / name).read_text(encoding="utf-8")]) for name in reversed(names))
    replace_files(OutputFolder(folder, lambda _: ()), texts)
    return files
