"""examples/trajectory.py, run as a user runs it."""

import re
import runpy
import sys

import numpy as np
import pytest
from programs import ROOT
from rotation_checks import EPS

import halfturn

SCRIPT = ROOT / "examples" / "trajectory.py"
TWO_POSES = "# time x y z qx qy qz qw\n0 0 0 0 0 0 0 1\n\n1 0 0 0 0 1 0 0\n"


@pytest.fixture
def run(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", [str(SCRIPT), *map(str, arguments)])
        runpy.run_path(str(SCRIPT), run_name="__main__")
        return dict(re.findall(r"(.+): +(.+)", capsys.readouterr().out))

    return call


def assert_rebuilt(report, poses):
    assert report["poses"] == str(poses)
    assert float(report["round trip"].split()[0]) <= 8 * EPS
    turned, moved = map(float, re.findall(r"\S+e[-+]\d+", report["rebuilt"]))
    assert turned <= poses * 4 * EPS
    assert moved < 1e-9
    assert halfturn.simd_path() in report["time"]


def half_turns(report):
    return tuple(int(report[key].split()[0]) for key in ("half-turns", "nearly so"))


def test_made_up_drive_meets_exact_half_turns(run):
    report = run()
    assert_rebuilt(report, 2910)
    # Five legs of 200 poses face backwards, and each begins and ends a U-turn.
    assert half_turns(report) == (1010, 0)


@pytest.mark.parametrize(
    ("name", "poses", "turns"), [("kitti.txt", 1101, (0, 275)), ("tum.txt", 20957, (4, 430))]
)
def test_real_trajectories_are_rebuilt(run, recordings, name, poses, turns):
    report = run(recordings / name)
    assert_rebuilt(report, poses)
    assert half_turns(report) == turns


def test_euroc_is_rebuilt_with_its_scalar_first(run, recordings):
    report = run(recordings / "euroc.csv")
    assert_rebuilt(report, 8500)
    q = np.loadtxt(recordings / "euroc.csv", delimiter=",", usecols=range(4, 8))
    angles = 2 * np.degrees(np.arccos(abs(q[:, 0]) / np.linalg.norm(q, axis=1)))
    assert half_turns(report) == (0, (angles > 179).sum())


def test_euroc_is_read_by_the_names_in_its_title(recordings):
    table = np.loadtxt(recordings / "euroc.csv", delimiter=",")
    q = table[:, [5, 6, 7, 4]]
    poses = runpy.run_path(str(SCRIPT))["read_poses"](recordings / "euroc.csv")
    assert np.array_equal(poses[:, :3], table[:, 1:4])
    assert np.abs(poses[:, 3:] - q / np.linalg.norm(q, axis=1, keepdims=True)).max() <= 2 * EPS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_any_editor_are_read(run, tmp_path, encoding):
    (tmp_path / "poses").write_bytes(TWO_POSES.replace("\n", "\r\n").encode(encoding))
    assert half_turns(run(tmp_path / "poses")) == (1, 0)


@pytest.mark.parametrize(
    "text",
    [
        "Drive 7, second try\n\ntime tx ty tz qx qy qz qw\n0 1.5 2 -3 0 0 1 0\n",
        "t,x,y,z,qx,qy,qz,qw,\n0,1.5,2,-3,0,0,1,0,\n,,,,,,,,\n",
        "0, 1.5, 2, -3, 0, 0, 1, 0\n",
        "0 1.5 2 -3 0 0 1 0,\n",
        '"0","1.5","2","-3","0","0","1","0"\n',
        "0;1,5;2;-3;0;0;1;0;\n",
        "KITTI 06\n2011-09-30\n-1\t0\t0\t1.5\t0\t-1\t0\t2\t0\t0\t1\t-3\t\n",
        "# Format: t x y z qx qy qz qw\n0 1.5 2 -3 0 0 1 0\n",
        "#t,p_WB_x,p_WB_y,p_WB_z,q_WB_w,q_WB_x,q_WB_y,q_WB_z\n0,1.5,2,-3,0,0,0,1\n",
        "# t x y z qw qx qy qz\n# Second try\n0 1.5 2 -3 0 0 0 1\n",
        "qz qw qx qy z [m] y [m] x [m]\n1 0 0 0 -3 2 1.5\n",
        "Time (s);Position X;Position Y;Position Z;Rot W;Rot X;Rot Y;Rot Z\n0;1,5;2;-3;0;0;0;1\n",
        "x,y,z,qw,qx,qy,qz,remark\n1.5,2,-3,0,0,0,1,\n",
        "x,y,z,qw,qx,qy,qz,remark\n1.5,2,-3,0,0,0,1,second try\n",
        # As many columns as KITTI has.
        "t,frame,vx,vy,vz,pos.x,pos.y,pos.z,q.w,q.x,q.y,q.z\n0,map,7,8,9,1.5,2,-3,0,0,0,1\n",
    ],
)
def test_titles_and_separators_change_no_number(tmp_path, text):
    (tmp_path / "poses").write_text(text)
    poses = runpy.run_path(str(SCRIPT))["read_poses"](tmp_path / "poses")
    assert poses.tolist() == [[1.5, 2, -3, 0, 0, 1, 0]]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "no poses"),
        ("1 2 3\n", r"line 1: it has 3 columns, not 12 \(KITTI\) or 8"),
        (TWO_POSES + "2 0 0\n", "line 5: it has 3 columns, not 8"),
        (TWO_POSES + "2 0 0 0 0 0 0 one\n", "line 5: .*'one'"),
        ("2 0 0 0 0 0 0 one\n" + TWO_POSES, "line 1: .*'one'"),
        ("about 2,0,0,0,0,0,0,1\n" + TWO_POSES, "line 1: it has 2 columns"),
        ("0 0 0 0 0 0 0 1\n#DIV/0! 0 0 0 0 0 0 1\n", "line 2: .*DIV"),
        ("x y z qx qy qz qw\n0 0 0 0 0 0 1\n#DIV/0! 0 0 0 0 0 1\n", "line 3: .*DIV"),
        (TWO_POSES + "the end\n", "line 5: it has 2 columns"),
        ("0 1,5 2,5 3,5 4,5 0 0 1\n", "line 1: .*'1,5'"),
        ("x,y,z,qx,qy,qz,qw\n1.5 m,2,3,0,0,0,1\n", "line 2: .*'1.5 m'"),
        ("0,1,2,3,,0,0,1\n", "line 1: .*''"),
        (
            "# x y z qw qx qy qz\n0 0 0 0 1 0 0 0\n",
            "line 2: it has 8 columns, but the title names 7",
        ),
        ("t,x,y,z,q0,q1,q2,q3\n0,0,0,0,1,0,0,0\n", "line 1: a title must name one position"),
        ("t,x,y,z,w,x,y,z\n0,0,0,0,1,0,0,0\n", "line 1: a title must name one position"),
        ("t,gx,gy,gz,qw,qx,qy,qz\n0,0,0,0,1,0,0,0\n", "line 1: a title must name one position"),
        ("x y z qx qy qz qw rx ry rz rw\n" + "1 " * 11, "line 1: a title must name one position"),
        ("0 0 0 0 nan 0 0 1\n", "every pose holds NaN"),
        (TWO_POSES + "2 0 0 0 0 0 0 0\n", r"p\[2\] .*length zero"),
    ],
)
def test_a_bad_file_gets_a_message(run, tmp_path, text, complaint):
    (tmp_path / "poses").write_text(text)
    with pytest.raises(SystemExit, match=complaint):
        run(tmp_path / "poses")
