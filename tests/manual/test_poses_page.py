"""The manual's recipe for evo's figure, on a real estimate."""

import numpy as np
import pytest
from programs import fenced_code

from halfturn import RigidTransform


def test_pairing_by_nearest_stamps_gives_evos_error(recordings, monkeypatch, tmp_path):
    for name in "HOME", "USERPROFILE":  # where evo writes its settings when it is imported
        monkeypatch.setenv(name, str(tmp_path))
    pytest.importorskip("evo")
    from evo.core import metrics, sync
    from evo.tools.file_interface import read_tum_trajectory_file

    paths = [recordings / f"xyz_{name}.txt" for name in ("truth", "slam")]
    true, estimated = sync.associate_trajectories(*map(read_tum_trajectory_file, paths))
    estimated.align(true)
    error = metrics.APE(metrics.PoseRelation.translation_part)
    error.process_data((true, estimated))

    truth, estimate = map(np.loadtxt, paths)
    names = {"np": np, "RigidTransform": RigidTransform}
    names |= {"true_times": truth[:, 0], "true_poses": truth[:, 1:]}
    names |= {"times": estimate[:, 0], "estimate": estimate[:, 1:]}
    (recipe,) = (block for block in fenced_code("poses.md", "python") if "nearest =" in block)
    exec(recipe, names)
    assert names["close"].sum() == true.num_poses < len(estimate)
    rmse = error.get_statistic(metrics.StatisticsType.rmse)
    assert names["fit"].rmsd == pytest.approx(rmse, rel=1e-12)
