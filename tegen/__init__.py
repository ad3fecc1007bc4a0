"""Router configs that carry a traffic matrix almost optimally.

The names in `__all__` are the public API; docs/reference/api.md describes them. Everything else is
internal. They are imported on first use, which keeps `tegen --help` quick.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tegen.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        # `from tegen import submodule` asks here first, and must not load the whole API.
        if name == "__all__" or not (name.startswith("_") or find_spec(f"tegen.{name}")):
            return getattr(import_module("tegen.public"), name)
        raise AttributeError(f"module 'tegen' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(import_module("tegen.public").__all__)
