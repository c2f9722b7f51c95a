"""The benchmarks' runner, with no peer installed."""

import sys

from programs import ROOT, run

WITHOUT_PEERS = """
import sys, speed
sys.modules.update(dict.fromkeys(["scipy", "cv2", "pinocchio", "torch", "transforms3d"]))
speed.main()
"""


def test_what_lacks_its_peer_is_named_and_not_stored(tmp_path):
    figures = tmp_path / "figures.json"
    options = {"cwd": ROOT / "benchmarks", "env": {"HALFTURN_FIGURES": str(figures)}}
    printed = run(sys.executable, "-c", WITHOUT_PEERS, "tasks", "ros", **options)
    assert "Skipped in tasks:observations: what needs torch" in printed
    assert "Skipped in ros: what needs transforms3d" in printed
    assert not figures.exists()
