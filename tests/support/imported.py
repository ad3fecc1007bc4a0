"""Text imported as a network, and the inventory that comes of it."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import yaml
from hypothesis import strategies as st

from tegen.importers.convert import import_network
from tegen.model.errors import InputError


def imported(text, **options):
    """The inventory as data, with its `text` and the import's `notes`."""
    with TemporaryDirectory() as name:
        file = Path(name, "network.txt")
        file.write_bytes(text if isinstance(text, bytes) else text.encode())
        result = import_network(file, Path(name, "out"), **options)
        written = result.inventory.read_text(encoding="utf-8")
    return yaml.safe_load(written) | {"text": written, "notes": "\n".join(result.notes)}


def refusal(text):
    with pytest.raises(InputError) as caught:
        imported(text)
    return str(caught.value)


def values(inventory, *keys):
    return [tuple(link.get(key) for key in keys) for link in inventory["links"]]


def survives_damage(text, data):
    """Any error but an InputError escapes."""
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.sampled_from([0, 1, 3, 80]))
        text = text[:start] + data.draw(st.text('0129.,/-"\n eé', max_size=4)) + text[end:]
    with suppress(InputError):
        imported(text)


def imported_together(folder, files, **options):
    """As `imported`, for texts by file name. It writes to `folder`/out, and adds the `result`."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    paths = dict.fromkeys(folder / Path(name).parts[0] for name in files)
    result = import_network(list(paths), folder / "out", **options)
    written = result.inventory.read_text(encoding="utf-8")
    return yaml.safe_load(written) | {
        "text": written,
        "notes": "\n".join(result.notes),
        "result": result,
    }
