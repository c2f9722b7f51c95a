"""KinematicTree.from_mujoco against mj_kinematics, on gymnasium's models and on random ones."""

import pickle
import sys
import warnings
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from programs import run
from robot_cases import assert_same_bits
from solver_cases import configurations, leaves, share_solved

from halfturn import FrameTree, InverseKinematics, KinematicTree, plot, pose, quat

mujoco = pytest.importorskip("mujoco")
# Otherwise it writes its remarks on masses to a file in the current folder.
mujoco.set_mju_user_warning(lambda _: None)

try:
    _PACKAGE = metadata.distribution("gymnasium")
    FILES = {f.name: str(_PACKAGE.locate_file(f)) for f in _PACKAGE.files if f.suffix == ".xml"}
except metadata.PackageNotFoundError:
    FILES = {}
needs_gymnasium = pytest.mark.skipif(not FILES, reason="needs gymnasium")
FREE, BALL, SLIDE, HINGE = (
    int(getattr(mujoco.mjtJoint, f"mjJNT_{kind}")) for kind in ("FREE", "BALL", "SLIDE", "HINGE")
)


def compiled(bodies):
    text = f'<mujoco><compiler angle="radian"/><worldbody>{bodies}</worldbody></mujoco>'
    return mujoco.MjModel.from_xml_string(text)


def random_model(rng):
    """A tree under "torso", with a table beside it. Bodies and sites draw on the same names."""
    pools = {part: list(rng.permutation(200)) for part in ("body", "joint", "site")}

    def attributes(part, **sizes):
        name = f'name="n{pools[part].pop()}"' if rng.random() < 0.7 else ""
        chosen = [key for key in sizes if rng.random() < 0.6]
        numbers = (" ".join(map(str, rng.normal(size=sizes[key]))) for key in chosen)
        return " ".join([name, *(f'{key}="{x}"' for key, x in zip(chosen, numbers, strict=True))])

    def joint():
        limits = 'range="-1 2"' if rng.random() < 0.5 else ""
        kind = rng.choice(["hinge", "hinge", "slide"])
        return f'<joint type="{kind}" {attributes("joint", pos=3, axis=3, ref=1)} {limits}/>'

    def contents(depth):
        sites = [f"<site {attributes('site', pos=3, quat=4)}/>" for _ in range(rng.integers(3))]
        children = [body(depth + 1) for _ in range(rng.integers(depth < 2, 3) * (depth < 4))]
        return "".join(['<geom size="0.1"/>', *sites, *children])

    def body(depth):
        joints = "".join(joint() for _ in range(rng.integers(4)))
        return f"<body {attributes('body', pos=3, quat=4)}>{joints}{contents(depth)}</body>"

    twin = '<site name="torso" pos="1 2 3"/>'
    torso = f'<body name="torso" pos="0 1 2" quat="1 2 3 4"><freejoint/>{twin}{contents(0)}</body>'
    return compiled(torso + body(3) + '<site name="corner" pos="3 2 1"/>')


def mujocos_links(model, qpos):
    """Each body and named site by the name that it should have, as a 4x4 matrix."""
    data = mujoco.MjData(model)
    data.qpos[:] = qpos
    mujoco.mj_kinematics(model, data)
    bodies = [model.body(i).name or f"body:{i}" for i in range(model.nbody)]
    sites = [model.site(i).name for i in range(model.nsite)]
    names = bodies + [f"site:{name}" if name in bodies else name for name in sites]
    found = np.tile(np.eye(4), (len(names), 1, 1))
    found[:, :3, :3] = np.vstack([data.xmat, data.site_xmat]).reshape(-1, 3, 3)
    found[:, :3, 3] = np.vstack([data.xpos, data.site_xpos])
    return {name: matrix for name, matrix in zip(names, found, strict=True) if name}


def assert_placed(robot, q, expected, **options):
    found = pose.to_matrix(robot.forward(q, list(expected), **options), scalar_first=bool(options))
    assert_allclose(found, list(expected.values()), rtol=0, atol=1e-12)


def check(model, rng):
    moves = np.isin(model.jnt_type, [HINGE, SLIDE])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        robot = KinematicTree.from_mujoco(model)
    assert ["root=" in str(warning.message) for warning in caught] == [True] * (not moves.all())
    names = [model.joint(i).name or f"joint:{i}" for i in np.flatnonzero(moves)]
    assert robot.joints == tuple(names)
    limits = np.where(model.jnt_limited[:, None], model.jnt_range, [-np.inf, np.inf])
    assert robot.limits.tolist() == limits[moves].tolist()
    qpos, columns = model.qpos0.copy(), model.jnt_qposadr[moves]
    for q in rng.uniform(-3, 3, (3, len(columns))):
        qpos[columns] = q
        assert_placed(robot, q, mujocos_links(model, qpos))
    frames = FrameTree()
    frames.add_joints(robot, 0, q)
    for link, expected in mujocos_links(model, qpos).items():
        assert_allclose(pose.to_matrix(frames.lookup("world", link, 0)), expected, 0, 1e-12)

    if model.jnt_type[0] == FREE:
        root = model.jnt_bodyid[0]
        robot = KinematicTree.from_mujoco(model, model.body(root).name)
        qpos[:7] = rng.normal(size=7)
        expected = mujocos_links(model, qpos)
        expected = {name: matrix for name, matrix in expected.items() if name in robot.links}
        assert len(expected) >= (model.body_rootid == root).sum()
        assert "world" not in robot.links
        assert len(robot.joints) == (model.body_rootid[model.jnt_bodyid] == root).sum() - 1
        q = qpos[7 : 7 + len(robot.joints)]
        assert_placed(robot, q, expected, base=qpos[:7], scalar_first=True)


@needs_gymnasium
def test_every_model_of_gymnasium_is_placed_as_mujoco_places_it():
    assert len(FILES) >= 11
    for path in FILES.values():
        check(mujoco.MjModel.from_xml_path(path), np.random.default_rng(0))


@pytest.mark.parametrize("seed", range(25))
def test_a_random_model_is_placed_as_mujoco_places_it(seed):
    rng = np.random.default_rng(seed)
    check(random_model(rng), rng)


ARM = """<body name="a" pos="0 0 1"><geom size="1"/><joint name="j" ref="0.3" pos="1 0 0"/>
    <body name="b" pos="0 1 0" quat="1 1 0 0"><geom size="1"/>
        <joint name="k" type="slide" ref="2"/><joint name="ball" type="ball" pos="0 0 1"/>
        <body name="c" pos="1 0 0"><geom size="1"/><joint name="l"/></body></body></body>"""


def test_a_ball_joint_is_held_with_a_warning_that_names_the_way_to_move_it():
    model = compiled(ARM)
    check(model, np.random.default_rng(0))
    with pytest.warns(UserWarning, match="model puts them: 'ball'.* root=") as caught:
        KinematicTree.from_mujoco(model, "a")
    assert [warning.filename for warning in caught] == [__file__]
    assert KinematicTree.from_mujoco(model, "b").links == ("b", "c")
    assert KinematicTree.from_mujoco(model, "c").links == ("c",)


def test_joints_and_hold_have_the_meaning_of_qpos():
    model = compiled(ARM.replace('"ball" pos', '"hinge" ref="1" pos'))
    robot = KinematicTree.from_mujoco(model, joints=["l", "j"], hold={"k": 0.7})
    assert_placed(robot, [0.1, 0.2], mujocos_links(model, [0.2, 0.7, 0, 0.1]))


def test_the_names_that_we_make_give_way_to_the_models_own():
    model = compiled(
        '<body><geom size="1"/><joint/><joint name="joint:0"/><joint name="fixed:é"/>'
        '<site name="body:1" pos="1 0 0"/><body name="é"/><body name="link:joint:0"/>'
        '<site name="é" pos="2 0 0"/><site name="site:é" pos="3 0 0"/></body>'
    )
    robot = KinematicTree.from_mujoco(model)
    assert robot.joints == ("joint:0_", "joint:0", "fixed:é")
    links = ["body:1_", "é", "body:1", "site:é_", "site:é"]
    assert robot.forward([0, 0, 0], links)[:, 0].tolist() == [0, 0, 1, 2, 3]


@pytest.mark.parametrize("frame", ["body", "aligned"])
def test_velocities_are_mujocos(frame):
    rng = np.random.default_rng(3)
    model = random_model(rng)
    data, robot = mujoco.MjData(model), KinematicTree.from_mujoco(model, "torso")
    data.qpos[:], data.qvel[:] = rng.normal(size=model.nq), rng.normal(size=model.nv)
    for step in mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel:
        step(model, data)
    bodies = np.flatnonzero(model.body_rootid == 1)
    expected = np.empty((len(bodies), 6))
    for body, row in zip(bodies, expected, strict=True):
        mujoco.mj_objectVelocity(model, data, mujoco.mjtObj.mjOBJ_XBODY, body, row, frame == "body")
    n, links = len(robot.joints), [model.body(i).name or f"body:{i}" for i in bodies]
    options = {"base": data.qpos[:7], "base_velocity": expected[0], "scalar_first": True}
    if frame == "aligned":  # as the manual has it
        spin = quat.apply(data.qpos[3:7], data.qvel[3:6], scalar_first=True)
        options["base_velocity"] = [*spin, *data.qvel[:3]]
    found = robot.velocity(data.qpos[7:][:n], data.qvel[6:][:n], links, frame=frame, **options)
    assert_allclose(found, expected, rtol=0, atol=1e-12)


@pytest.fixture(params=[pytest.param("humanoid.xml", marks=needs_gymnasium), 1, 2])
def robot(request):
    if request.param in FILES:
        return KinematicTree.from_mujoco(
            mujoco.MjModel.from_xml_path(FILES[request.param]), "torso"
        )
    return KinematicTree.from_mujoco(random_model(np.random.default_rng(request.param)), "torso")


def test_a_model_pickles_and_fills_a_frame_tree(robot):
    q, times, frames = configurations(robot, 5), np.arange(5), FrameTree()
    assert_same_bits(pickle.loads(pickle.dumps(robot)).forward(q), robot.forward(q))
    frames.add_joints(robot, times, q)
    for link in robot.links:
        found = pose.to_matrix(frames.lookup("torso", link, times))
        assert_allclose(found, pose.to_matrix(robot.forward(q, link)), rtol=0, atol=1e-12)


def test_the_solver_reaches_the_far_links_of_a_model(robot):
    for link in leaves(robot)[:4]:
        targets = robot.forward(configurations(robot, 200), link)
        found = InverseKinematics(robot, link).solve(targets)
        assert share_solved(robot, link, found, targets) >= 0.99


@needs_gymnasium
@pytest.mark.parametrize(
    ("name", "root", "links"),
    [
        ("pusher.xml", None, ["tips_arm"]),
        ("half_cheetah.xml", None, ["bfoot", "ffoot"]),
        ("humanoid.xml", "torso", ["torso", "left_foot", "right_foot", "left_lower_arm"]),
    ],
)
def test_mujoco_agrees_that_the_solvers_answers_reach_their_targets(name, root, links):
    model = mujoco.MjModel.from_xml_path(FILES[name])
    robot = KinematicTree.from_mujoco(model, root)
    bases = np.random.default_rng(1).normal(size=(10, 7 if root else 0))
    targets = []
    for qpos in np.hstack([bases, configurations(robot, 10)]):
        placed = mujocos_links(model, qpos)
        targets.append([placed[link] for link in links])
    found = InverseKinematics(robot, links, floating=bool(root)).solve(targets, scalar_first=True)
    for qpos, expected in zip(np.hstack([found.base, found.q]), targets, strict=True):
        placed = mujocos_links(model, qpos[-model.nq :])
        assert_allclose([placed[link] for link in links], expected, rtol=0, atol=1e-6)


def test_a_model_is_drawn(robot):
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot(projection="3d")
    (q,) = configurations(robot, 1)
    drawn = np.array(plot.robot(robot, q, axes).lines[-1].get_data_3d()).T
    assert_allclose(drawn[1::3], robot.forward(q)[1:, :3])


@pytest.mark.parametrize(
    ("source", "call"),
    [
        ("arm.xml", r"mujoco.MjModel.from_xml_path\('arm.xml'\)"),
        (Path("arm.xml"), r"mujoco.MjModel.from_xml_path\('arm.xml'\)"),
        ("<mujoco/>", r"mujoco.MjModel.from_xml_string\(xml\)"),
        (mujoco.MjSpec(), r"model.compile\(\)"),
    ],
    ids=["a name", "a path", "XML", "a specification"],
)
def test_what_is_not_compiled_gets_the_call_to_make(source, call):
    with pytest.raises(TypeError, match=rf"KinematicTree.from_mujoco\({call}\)"):
        KinematicTree.from_mujoco(source)


def test_a_bad_root_is_refused():
    with pytest.raises(ValueError, match=r"no body 'wordl'\. Did you mean 'world'"):
        KinematicTree.from_mujoco(compiled(ARM), "wordl")
    with pytest.raises(TypeError, match="root must be the name of a body, not int"):
        KinematicTree.from_mujoco(compiled(ARM), 1)


def test_the_reader_does_not_import_mujoco():
    program = "import sys, halfturn._robots.mujoco_model; print('mujoco' in sys.modules)"
    assert run(sys.executable, "-c", program).split() == ["False"]
