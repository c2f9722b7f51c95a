import sys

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
