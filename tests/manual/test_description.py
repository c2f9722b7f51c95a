"""The README, as setup.py gives it to a package index."""

import re
import runpy

import pytest
from programs import ROOT

LINK = re.compile(r"\]\(([^)]+)\)")
TARGETS = LINK.findall((ROOT / "README.md").read_text("utf-8"))


@pytest.fixture
def description(monkeypatch):
    for package in ("Cython", "setuptools"):
        pytest.importorskip(package)
    monkeypatch.chdir(ROOT)
    return runpy.run_path("setup.py")["description"]


def test_every_link_leads_to_the_released_source(description, monkeypatch):
    monkeypatch.setenv("HALFTURN_SOURCE_URL", "https://example.org/v1")
    assert "docs/tour.md" in TARGETS
    assert LINK.findall(description()) == [f"https://example.org/v1/{path}" for path in TARGETS]


def test_without_an_address_a_link_becomes_its_path(description, monkeypatch):
    monkeypatch.delenv("HALFTURN_SOURCE_URL", raising=False)
    assert LINK.findall(description()) == []
    assert "The tour (`docs/tour.md`)" in description()
