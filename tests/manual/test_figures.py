import re
import sys

import pytest
from programs import ROOT, run

PROGRAM = """
import publish
print([page.name for page in publish.PAGES if publish.filled(page) != page.read_text("utf-8")])
used = [found[1] for page in publish.PAGES for found in publish.BLOCK.findall(publish.filled(page))]
print(sorted(used) == sorted(publish.BLOCKS))
"""


def test_the_docs_have_the_figures_of_the_data_file():
    """If not, run benchmarks/publish.py."""
    assert run(sys.executable, "-c", PROGRAM, cwd=ROOT / "benchmarks").split() == ["[]", "True"]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda p: p.name
)
def test_no_timing_is_typed_by_hand(page):
    prose = re.sub(r"(?s)<!-- figures.*?<!-- end -->|```.*?```", "", page.read_text("utf-8"))
    timing = r"\d ×(?! \d)|\d (?:µs|ms|ns)\b(?! for a date)|\d times (?:as|faster|slower)"
    assert re.findall(f".*(?:{timing}).*", prose) == []
