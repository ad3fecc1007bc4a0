"""Which files in a user's templates folder are read, and which are not, such as a misspelt one."""

import re
from collections.abc import Iterable

from tegen.model.errors import suggest
from tegen.model.platform import Platform
from tegen.platforms.files import DEFINITION, TemplateFolder

_MEANT_AS_TEMPLATE = re.compile(r".*(\.j2|\.jinja2?|/platform\.ya?ml)(\.txt)?", re.IGNORECASE)
_QUOTED = re.compile(r"""["']([^"'\s]+)["']""")
_INCLUSION = re.compile(r"\{%[-+\s]*(?:include|import|from|extends)\b.*?%\}", re.DOTALL)
# Rules and checks in the layout that predates their blocks in platform.yaml.
_FIRST_LAYOUT = ("change/rsvp.yaml", "change/mt-checks.j2", "change/mt-warnings.j2")
# What a template reads if it knows the lines that came with plan format 2.
_READS_SINCE_FORMAT_2 = {"te": r"rsvp\.(ldp|multicast)|\.percent\b", "tunnels": r"rsvp\.priority"}


def outdated_templates(own: TemplateFolder, platform: Platform) -> tuple[str, ...]:
    """Names the features whose template is the user's, and neither has nor includes those lines."""
    outdated = []
    for feature, reads in _READS_SINCE_FORMAT_2.items():
        for file in filter(None, (own.get(f"{name}/{feature}.j2") for name in platform.lineage)):
            if not any(name.endswith(f"/{feature}.j2") for name in _included(file.text)):
                outdated += [] if re.search(reads, file.text) else [feature]
                break
    return tuple(outdated)


def used_files(
    own: TemplateFolder, built_in: TemplateFolder, platforms: Iterable[Platform]
) -> dict[str, str]:
    """The text of each file that these platforms can read, by name."""
    names, looked_up = own.names(), _looked_up(built_in, platforms)
    waiting, used = [name for name in names if name in looked_up], {}
    while waiting:
        if (file := own.get(waiting.pop())) and file.name not in used:
            used[file.name] = file.text
            for start in _included(file.text):
                # A computed name, such as "sites/" ~ router.name, may be any that starts so.
                waiting += [start, *(name for name in names if name.startswith(start))]
    return dict(sorted(used.items()))


def unused_files(
    own: TemplateFolder, built_in: TemplateFolder, platforms: Iterable[Platform]
) -> list[str]:
    """A warning for each."""
    platforms = list(platforms)
    used, looked_up = used_files(own, built_in, platforms), _looked_up(built_in, platforms)
    return [
        f"{own.path / name} matches no template, so it has no effect: {_fix(name, looked_up)}"
        for name in own.names()
        if _MEANT_AS_TEMPLATE.fullmatch(name)
        and name not in used
        and not name.startswith("format-")  # in a copy of the whole built-in folder
    ]


def _included(text: str) -> list[str]:
    """The names, or parts of names, that a template's include and import statements quote."""
    return [name for statement in _INCLUSION.findall(text) for name in _QUOTED.findall(statement)]


def _fix(name: str, valid: set[str]) -> str:
    """The right file in the wrong folder is likelier than a misspelling."""
    namesakes = [other for other in valid if other.endswith("/" + name.rpartition("/")[2])]
    return suggest(name, namesakes or valid)


def _looked_up(built_in: TemplateFolder, platforms: Iterable[Platform]) -> set[str]:
    """The names under which tegen itself asks for these platforms' files."""
    shipped = [name.partition("/") for name in built_in.names()]
    # Rollouts ask any platform for these steps, with the extension of each of its files or none.
    steps = {file.partition(".")[0] for _, _, file in shipped if file.startswith("change/")}
    names: set[str] = set()
    for platform in platforms:
        files = {DEFINITION, "overload.j2", *_FIRST_LAYOUT}
        files |= {file for folder, _, file in shipped if folder in platform.lineage}
        for support in platform.modes.values():
            files |= {f"{name}.j2" for features in support.files.values() for name in features}
            endings = ("", *(f".{extension}" for extension in support.files))
            files |= {f"{step}{ending}.j2" for step in steps for ending in endings}
        names |= {f"{folder}/{file}" for folder in platform.lineage for file in files}
    return names
