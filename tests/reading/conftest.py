import pytest

from tegen.reading.traffic.demands import Demands, TrafficFile


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """The demands above zero in some text or bytes, by pair. The file's name is no help."""
    path = tmp_path_factory.mktemp("reading") / "traffic"

    def read(content, warnings=None, routers=(), **settings):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        rows = Demands(TrafficFile(path, **settings), [] if warnings is None else warnings).read(
            routers
        )
        return {(source, target): bps for _, source, target, bps, _ in rows if bps}

    return read
