"""The Jinja2 environment, and its failures as input errors."""

import traceback
from collections.abc import Mapping
from types import CodeType

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment

from tegen.model.errors import InputError, Problem
from tegen.platforms import Platforms
from tegen.render.filters import FILTERS


class _Compiled(jinja2.BytecodeCache):
    """Compiles each text once in a process, as a change renders several builds."""

    def __init__(self) -> None:
        self._code: dict[tuple[bool, str, str], CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get(self._key(bucket))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[self._key(bucket)] = bucket.code

    @staticmethod
    def _key(bucket: Bucket) -> tuple[bool, str, str]:
        # The sandbox's checks are compiled into the code.
        return bucket.environment.sandboxed, bucket.key, bucket.checksum


_COMPILED = _Compiled()


class _Environment(jinja2.Environment):
    """Finds `<platform>/<file>` wherever the platform inherits it from."""

    def __init__(self, platforms: Platforms) -> None:
        super().__init__(
            loader=jinja2.FunctionLoader(self._source),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
            bytecode_cache=_COMPILED,
        )
        self.filters.update(FILTERS)
        self._platforms = platforms

    def _source(self, name: str) -> tuple[str, str, None] | None:
        file = self._platforms.find(name)
        return (file.text, file.path, None) if file else None

    def join_path(self, template: str, parent: str) -> str:
        """An inherited template that includes a neighbour gets the variant's copy of it."""
        including = self._platforms.find(parent)
        folder, _, file = template.partition("/")
        if including and including.name.startswith(f"{folder}/"):
            return f"{parent.partition('/')[0]}/{file}"
        return template


class _Sandbox(_Environment, SandboxedEnvironment):
    """For templates out of a plan.json: opening a plan must not run someone else's program."""


class Renderer:
    """Renders `<platform>/<feature>.j2`."""

    def __init__(self, platforms: Platforms) -> None:
        self._platforms = platforms
        self._environment = (_Sandbox if platforms.are_recorded else _Environment)(platforms)

    def has_template(self, platform: str, feature: str) -> bool:
        return self._platforms.find(f"{platform}/{feature}.j2") is not None

    def render(self, platform: str, feature: str, context: Mapping[str, object]) -> str:
        name = f"{platform}/{feature}.j2"
        try:
            text = self._environment.get_template(name).render(context)
        except jinja2.TemplateNotFound as error:
            fix = "add it to your --templates folder, or take it out of platform.yaml"
            raise InputError(Problem("no such template", fix, str(error.name))) from None
        except InputError:
            raise
        except Exception as error:  # a user's template can raise anything
            frames = traceback.extract_tb(error.__traceback__)
            places = [(f.filename, f.lineno) for f in frames if f.filename.endswith(".j2")]
            file, line = places[-1] if places else (name, None)
            fix = "correct the template; docs/reference/templates.md lists the values it can use"
            raise InputError(Problem(f"template failed: {error}", fix, file, line)) from None
        return text if not text or text.endswith("\n") else text + "\n"
