import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine

import holdshort
from tests.holdshort.exporting.cohorts import cohorts


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    return cohorts(tmp_path_factory.getbasetemp() / "short-cohorts")


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Without the drawing, for speed."""
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    for module in ("sections.segments", "sections.help_effect"):
        monkeypatch.setattr(f"holdshort.reporting.{module}.by_segment", lambda *_: "")
    for engine in (ConstrainedLayoutEngine, TightLayoutEngine):
        monkeypatch.setattr(engine, "execute", lambda *_: None)

    def make(inputs, **options):
        result = holdshort.report(inputs, tmp_path / "r.html", jobs=1, **options)
        return result | {"page": (tmp_path / "r.html").read_text(encoding="utf-8")}

    return make
