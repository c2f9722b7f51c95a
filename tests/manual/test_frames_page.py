"""The functions of docs/frames.md, and examples/bag.py, on a bag that is written here."""

import io
import re
import runpy
import sys

import numpy as np
import pytest
from frame_helpers import SECOND, at
from programs import ROOT, fenced_code

pytest.importorskip("rosbags")

START = 1_760_000_000
URDF = """<robot name="lift"><link name="base"/><link name="fork"/>
<joint name="up" type="prismatic"><parent link="base"/><child link="fork"/><axis xyz="0 0 1"/>
</joint></robot>"""


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    """A base that drives at 2 m/s along a wall at y = 3, with a dropout from 1 to 2 s."""
    from rosbags.rosbag2 import Writer
    from rosbags.typesys import Stores, get_typestore

    store, path = get_typestore(Stores.LATEST), tmp_path_factory.mktemp("bags") / "drive"
    types = {name.rpartition("/")[2]: cls for name, cls in store.types.items()}
    stamp = store.types["builtin_interfaces/msg/Time"]

    def header(frame, tenths):
        return types["Header"](stamp(START + tenths // 10, tenths % 10 * SECOND // 10), frame)

    def edge(parent, child, tenths, pose):
        parts = types["Transform"](types["Vector3"](*pose[:3]), types["Quaternion"](*pose[3:]))
        return types["TFMessage"]([types["TransformStamped"](header(parent, tenths), child, parts)])

    def scan(tenths):
        ranges = np.float32(2 / np.sin([1, 1.5, 2]))
        return types["LaserScan"](
            header("lidar", tenths), 1, 2, 0.5, 0.125, 0, 0, 9, ranges, ranges
        )

    def joints(tenths):
        return types["JointState"](header("", tenths), ["up"], *[np.array([tenths / 10])] * 3)

    topics = {
        "/tf_static": [edge("base", "lidar", 0, at(y=1))],
        "/tf": [edge("map", "base", n, at(n / 5)) for n in [*range(11), *range(20, 31)]],
        "/scan": [scan(5), scan(12)],
        "/joint_states": [joints(0), joints(10)],
        "/other/tf": [edge("map", "unset", 0, [0] * 7)],
    }
    with Writer(path, version=9) as writer:
        for topic, messages in topics.items():
            connection = writer.add_connection(topic, messages[0].__msgtype__, typestore=store)
            for n, message in enumerate(messages):
                writer.write(connection, n, store.serialize_cdr(message, message.__msgtype__))
    return path


@pytest.fixture(scope="module")
def page():
    names = {}
    exec("\n".join(fenced_code("frames.md", "python")), names)
    return names


def test_scans_land_on_the_wall_and_a_dropout_gives_gaps(page, bag):
    good, lost = page["points_in_map"](bag)
    expected = np.c_[[1, 1.25, 1.5] + 2 / np.tan([1, 1.5, 2]), [3] * 3, [0] * 3]
    assert good == pytest.approx(expected, abs=1e-6)
    assert np.isnan(lost).all()


def test_joint_states_give_a_tree(page, bag):
    frames = page["frames_from_joints"](bag, io.StringIO(URDF))
    assert frames.lookup("base", "fork", START + 0.25).tolist() == at(z=0.25)


def test_the_live_tree_answers_once_its_samples_have_come(page, bag):
    assert page["pose_of"](next(page["messages"](bag, "/scan"))) is None
    page["live"].set_static("odom", "map", at())
    page["live"].add_msg(page["messages"](bag, "/tf_static"), static=True)
    first, *others = page["messages"](bag, "/tf")
    image = next(page["messages"](bag, "/scan"))
    page["live"].add_msg(first)
    assert page["pose_of"](image) is None
    page["live"].add_msg(others)
    assert page["pose_of"](image).tolist() == at(1, 1)


@pytest.fixture
def example(monkeypatch, capsys):
    pytest.importorskip("matplotlib")
    monkeypatch.setenv("MPLBACKEND", "agg")
    main = runpy.run_path(str(ROOT / "examples" / "bag.py"))["main"]

    def run(*arguments, patience=1e9):
        monkeypatch.setattr(sys, "argv", ["bag.py", *map(str, arguments)])
        main.__globals__["PATIENCE"] = patience
        main()
        return capsys.readouterr()

    return run


def test_the_example_prints_the_tree_and_plots_a_path(example, bag, tmp_path):
    picture = tmp_path / "path.png"
    with pytest.warns(UserWarning, match="1 transform was left out.*'unset'"):
        printed = example(bag, "map", "lidar", "--max-gap", 0.5, "--save", picture, patience=0)
    assert printed.out.splitlines() == [
        "map",
        f"  base: 22 samples at 7 Hz, from {START} to {START + 3} s",
        "    lidar: static",
        "",
        "lidar in map: 4.00 m in 3.00 s, 33.3% of it in gaps",
    ]
    assert re.search(r"\[#{40}\] 23 of 23 messages\n", printed.err)
    assert picture.stat().st_size > 10_000
    with pytest.warns(UserWarning, match="left out"):
        assert "messages\n" not in example(bag).err


@pytest.mark.filterwarnings("ignore:1 transform was left out")
def test_the_example_says_what_is_wrong(example, bag, tmp_path):
    (tmp_path / "text.bag").write_text("no bag")
    for arguments, words in [
        ([bag, "map", "lider"], "nearest name is 'lidar'"),
        ([tmp_path / "missing.bag"], "missing.bag"),
        ([tmp_path / "text.bag"], "text.bag"),
    ]:
        with pytest.raises(SystemExit, match=words):
            example(*arguments)
