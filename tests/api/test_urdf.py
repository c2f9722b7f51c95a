"""The reader of URDF files: what it makes of good ones, and says of bad ones."""

import cProfile
import io
import math
import random
import re
import sys
import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from programs import ROOT, run
from robot_cases import ARM, chain_xml, joint_xml, robot_xml

from halfturn import Joint, KinematicTree

TEXT = ARM.read_text("utf-8").replace("turret", "Drehkörper")
BODY = TEXT.partition("?>")[2]
ROOT_HALF = math.sqrt(0.5)
read = KinematicTree.from_urdf


def one_joint(inside, kind="prismatic"):
    return robot_xml("ab", joint_xml("hinge", "a", "b", kind, inside))


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>{BODY}'


def with_extra(xml):
    return TEXT.replace("</robot>", f"{xml}</robot>")


def test_a_mimic_of_a_mimic_follows_the_first_joint():
    third = '<axis xyz="0 0 1"/><mimic joint="j2" multiplier="3" offset="0.05"/>'
    second = '<axis xyz="0 1 0"/><mimic joint="j1" multiplier="-2" offset="0.1"/>'
    joints = [("j3", "c", "d", third), ("j1", "a", "b", ""), ("j2", "b", "c", second)]
    robot = read(robot_xml("abcd", *(joint_xml(*j[:3], "prismatic", j[3]) for j in joints)))
    assert robot.joints == ("j1",)
    assert_allclose(robot.forward([0.2], "d"), [0.2, -0.3, -0.85, 0, 0, 0, 1], atol=1e-15)
    assert robot.jacobian([0.2], "d").T.tolist() == [[0, 0, 0, 1, -2, -6]]


def test_a_mimic_of_a_missing_joint_is_independent_with_a_warning():
    with pytest.warns(UserWarning, match="not there count as independent: 'hinge'") as caught:
        robot = read(one_joint('<mimic joint="gone" multiplier="2" offset="1"/>'))
    assert [warning.filename for warning in caught] == [__file__]
    assert robot.forward([0.25], "b")[0] == 0.25


@pytest.mark.parametrize("kind", ["floating", "planar", "spherical"])
def test_floating_planar_and_spherical_joints_are_held_with_a_warning(kind):
    with pytest.warns(UserWarning, match="held at their origin: 'hinge'"):
        robot = read(one_joint('<origin xyz="1 2 3"/>', kind))
    assert robot.forward([], "b").tolist() == [1, 2, 3, 0, 0, 0, 1]


def test_an_axis_is_normalised_and_is_x_by_default():
    assert_allclose(read(one_joint('<axis xyz="0 3 4"/>')).forward([0.5], "b")[:3], [0, 0.3, 0.4])
    assert read(one_joint("")).forward([0.5], "b")[:3].tolist() == [0.5, 0, 0]
    assert read(one_joint('<axis xyz="0 0 0"/>', "fixed")).joints == ()


@pytest.mark.parametrize("order", [1, -1])
def test_parts_of_an_origin_may_be_missing_and_joints_come_in_any_order(order):
    origins = ["", f'<origin rpy="{math.pi / 2} 0 {math.pi / 2}"/>', '<origin xyz="1 2 3"/>']
    joints = [joint_xml(i, i, i + 1, inside=origin) for i, origin in enumerate(origins)]
    robot = read(robot_xml(range(4), *joints[::order]))
    assert robot.links == ("0", *"123"[::order])
    assert_allclose(robot.forward([], "3"), [3, 1, 2, 0.5, 0.5, 0.5, 0.5], atol=1e-15)


def test_an_origin_may_hold_a_quaternion():
    robot = read(one_joint('<origin quat_xyzw="0 0 3 4"/>', "fixed"))
    assert_allclose(robot.forward([], "b"), [0, 0, 0, 0, 0, 0.6, 0.8])


@pytest.mark.parametrize(
    ("kind", "bounds", "limits"),
    [
        ("continuous", "", [-math.inf, math.inf]),
        ("continuous", 'lower="0" upper="0"', [-math.inf, math.inf]),
        ("revolute", "", [-math.inf, math.inf]),
        ("revolute", 'upper="1"', [0, 1]),
        ("revolute", 'lower="-1"', [-1, 0]),
        ("revolute", 'lower="1" upper="1"', [1, 1]),
        ("revolute", 'lower="-1" upper="inf"', [-1, math.inf]),
    ],
)
def test_limits_are_reported_and_never_applied(kind, bounds, limits):
    robot = read(one_joint(f'<axis xyz="0 0 1"/><limit effort="1" {bounds}/>', kind))
    assert robot.limits.tolist() == [limits]
    turn = robot.forward([2.5 * math.pi], "b")[3:]
    assert_allclose(turn, [0, 0, -ROOT_HALF, -ROOT_HALF], atol=1e-15)


@pytest.mark.parametrize(
    ("version", "absent"),
    [("1.0", 0), ("1.1", 0), ("", 0), *((v, math.inf) for v in ("1.2", "1.10", "2.0"))],
)
def test_a_missing_limit_is_zero_until_version_1_2(version, absent):
    for bound, limits in ('upper="0.04"', [-absent, 0.04]), ('lower="-2"', [-2, absent]):
        text = one_joint(f"<limit {bound}/>").replace("<robot", f'<robot version="{version}"')
        assert read(text).limits.tolist() == [limits]


@pytest.mark.parametrize("kind", ["revolute", "prismatic"])
def test_limits_the_wrong_way_round_are_none_with_a_warning(kind):
    for make in (
        lambda: read(one_joint('<limit lower="1" upper="-1"/>', kind)),
        lambda: read(one_joint('<limit upper="-1"/>', kind)),
        lambda: KinematicTree([Joint("hinge", "a", "b", kind, limits=(0, -1))]),
    ):
        with pytest.warns(UserWarning, match="above the upper have no limits: 'hinge'"):
            robot = make()
        assert robot.limits.tolist() == [[*robot.edges[0].limits]] == [[-math.inf, math.inf]]


@pytest.mark.parametrize("kind", ["revolute", "continuous", "prismatic"])
def test_a_velocity_that_is_no_positive_number_is_infinite(kind):
    assert read(one_joint('<limit velocity=" 2.5e-1"/>', kind)).velocity_limits.tolist() == [0.25]
    for text in "0", "-1", "", "nan", "fast", "${top}", "1,5", "1 2", "1e999":
        assert read(one_joint(f'<limit velocity="{text}"/>', kind)).velocity_limits == [math.inf]
    assert read(one_joint("", kind)).velocity_limits == [math.inf]


# The first of each element, the second, and what the first gives.
REPEATED = {
    "parent": ('<parent link="a"/>', '<parent link="c"/>', "a"),
    "child": ('<child link="b"/>', '<child link="c"/>', "b"),
    "origin": ('<origin xyz="1 2 3"/>', '<origin xyz="4 5 6" rpy="1 1 1"/>', (1, 2, 3, 0, 0, 0, 1)),
    "axis": ('<axis xyz="0 1 0"/>', '<axis xyz="0 0 1"/>', (0, 1, 0)),
    "limits": ('<limit upper="1"/>', '<limit lower="-5" upper="5" velocity="5"/>', (0, 1)),
    "mimic": (
        '<mimic joint="k"/>',
        '<mimic joint="hinge" multiplier="2" offset="3"/>',
        ("k", 1, 0),
    ),
}


@pytest.mark.parametrize("field", REPEATED)
def test_the_first_of_a_repeated_element_counts_and_takes_nothing_from_the_second(field):
    inside = "".join(first for first, _, _ in REPEATED.values()) + REPEATED[field][1]
    joint = f'<joint name="hinge" type="revolute">{inside}</joint>'
    edge = read(robot_xml("abc", joint, joint_xml("k", "a", "c", "revolute"))).edges[0]
    assert {name: getattr(edge, name) for name in REPEATED} == {
        name: expected for name, (_, _, expected) in REPEATED.items()
    }
    assert edge.velocity_limit == math.inf


def test_the_elements_of_a_link_or_of_the_joint_before_do_not_count():
    link = '<link name="b"><origin xyz="1 1 1"/><visual><origin xyz="2 2 2"/></visual></link>'
    first = joint_xml("j", "a", "b", "revolute", "".join(f for f, _, _ in [*REPEATED.values()][2:]))
    edge = read(robot_xml("ac", first, link, joint_xml("k", "a", "c", "revolute"))).edges[1]
    assert edge == Joint("k", "a", "c", "revolute")


SLIPS = {
    "<axis><xyz>0 0 1</xyz></axis>": "<xyz> in <axis> .* <axis xyz=",
    "<axis>0 0 1</axis>": "text '0 0 1' in <axis> .* <axis xyz=",
    '<axis XYZ="0 0 1"/>': "XYZ='0 0 1' in <axis> .* <axis xyz=",
    '<axis z="1"/>': "z='1' in <axis> .* <axis xyz=",
    '<axes xyz="0 0 1"/>': "<axes> in <joint> .* <axis>",
    '<origin ryp="0 0 1"/>': "ryp='0 0 1' in <origin> .* <origin rpy=",
    '<origin xyz="0 0 0" quat="0 1 0 0"/>': "quat='0 1 0 0' in <origin> .* <origin rpy=",
    '<origin rpy="0 0 0" xzy="0 0 1"/>': "xzy='0 0 1' in <origin> .* <origin xyz=",
    '<origin pos="0 0 1"/>': "pos='0 0 1' in <origin> .* <origin xyz=",
    '<Origin xyz="0 0 1"/>': "<Origin> in <joint> .* <origin>",
    '<orgin xyz="0 0 1"/>': "<orgin> in <joint> .* <origin>",
    "<pose>0 0 1 0 0 0</pose>": "<pose> in <joint> .* <origin>",
    '<axis xyz="1 0 0"><limit upper="1"/></axis>': "<limit> in <axis> .* <limit>",
    '<limits lower="0" upper="1"/>': "<limits> in <joint> .* <limit>",
    '<limit uper="1"/>': "uper='1' in <limit> .* <limit upper=",
    '<limit min="-1"/>': "min='-1' in <limit> .* <limit lower=",
    '<mimics joint="other"/>': "<mimics> in <joint> .* <mimic>",
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_that_leaves_a_default_is_named_with_its_joint(slip):
    with pytest.warns(
        UserWarning, match=f"^URDF: line 4: Joint 'hinge': .*{SLIPS[slip]}"
    ) as caught:
        robot = read(one_joint(slip))
    assert [warning.filename for warning in caught] == [__file__]
    assert robot.edges == read(one_joint("")).edges


def test_slips_on_a_joints_own_tag_are_named_too():
    with pytest.warns(UserWarning, match="'hinge': axis='0 0 1' in <joint> .* <axis>"):
        read(one_joint("").replace("type=", 'axis="0 0 1" type='))
    with pytest.warns(UserWarning, match="<Joint name='k'> is not read"):
        read(with_extra('<Link name="c"/><Joint name="k"/>'))
    with pytest.raises(ValueError, match=r"2 roots.*<Joint name='hinge'> is not read"):
        read(one_joint("").replace("joint", "Joint"))


def test_a_file_full_of_slips_gives_few_warnings():
    with pytest.warns(UserWarning, match="ryp") as caught:
        read(chain_xml(51).replace("rpy", "ryp"))
    assert len(caught) == 10
    assert "40 more" in str(caught[-1].message)


@pytest.mark.parametrize(
    ("kind", "extra"),
    [
        ("revolute", '<limit effort="1" power="2" drake:acceleration="3" acceleration="4"/>'),
        ("revolute", '<axis xyz="1 0 0" rpy="0 0 0" expressed_in="parent"/>'),
        ("revolute", '<origin xyz="0 0 0" frame="base" relative_to="a" scale="1 1 1"/>'),
        ("revolute", '<origin quat_xyzw="0 0 0 1" wxyz="1 0 0 0">\n</origin>'),
        ("revolute", '<dynamics damping="1"/><calibration rising="0"/><drake:axis/><actuator/>'),
        ("revolute", '<safety_controller soft_lower_limit="0"><limit/></safety_controller>'),
        ("revolute", '<axis xyz="1 0 0"/><axis2><xyz>0 1 0</xyz></axis2>'),
        ("fixed", "<axis><xyz>0 0 1</xyz></axis><limits/>"),
    ],
)
def test_what_other_tools_add_stays_quiet(kind, extra):
    assert read(one_joint(extra, kind)).edges == read(one_joint("", kind)).edges


@pytest.mark.parametrize(
    "tag", ['<xacro:imu rate="5"/>', '<xacro:eye on="tool"><origin xyz="1 2 3"/></xacro:eye>']
)
def test_a_leftover_tag_of_xacros_is_passed_over_with_a_warning(tag):
    with pytest.warns(UserWarning, match=f"{tag.split()[0]}> has not been expanded"):
        assert read(with_extra(tag)).edges == read(TEXT).edges


def test_a_world_that_is_not_declared_is_the_root():
    mount = joint_xml("bolts", "world", "base", inside='<origin xyz="0 0 2"/>')
    robot = read(with_extra(mount))
    assert robot.links == read(with_extra(f'<link name="world"/>{mount}')).links
    assert robot.links[0] == "world"
    assert robot.forward(np.zeros(7), "base").tolist() == [0, 0, 2, 0, 0, 0, 1]


def test_numbers_may_be_spelled_and_spaced_freely():
    robot = read(one_joint('<origin xyz=" .5  -2.\t+1E-1\n"/>'))
    assert robot.edges[0].origin[:3] == (0.5, -2, 0.1)


def test_one_link_is_a_robot():
    robot = read(robot_xml(["box"]))
    assert (robot.links, robot.joints, robot.limits.shape) == (("box",), (), (0, 2))
    assert robot.forward([], base=[1, 2, 3, 0, 0, 0, 1]).tolist() == [[1, 2, 3, 0, 0, 0, 1]]


PREFIXED = re.sub(r"<(/?)(?=\w)", r"<\1u:", TEXT).replace("<u:robot", '<u:robot xmlns:u="urn:u"')
SAVED = {
    **{name: TEXT.encode(name) for name in ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"]},
    "UTF-16 with no mark": TEXT.encode("utf-16-be"),
    "UTF-16 that says UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-8 that says UTF-16": declared("UTF-16").encode(),
    "Latin-1 that says UTF-8": declared("UTF-8").encode("latin-1"),
    "Mac Roman": declared("macintosh").encode("mac-roman"),
    "GB 18030": declared("GB18030").replace("imaginary", "机械臂").encode("gb18030"),
    "cp1252 that says UTF-16": declared("UTF-16").encode("cp1252"),
    "bytes that cp1252 lacks": TEXT.replace("imaginary", "\x81").encode("latin-1"),
    "an unknown encoding": declared("ANSI").encode("cp1252"),
    "Windows line ends": TEXT.replace("\n", "\r\n").encode(),
    "old Mac line ends": TEXT.replace("\n", "\r").encode(),
    "one line": TEXT.replace("\n", "").encode(),
    "single quotes": TEXT.replace('"', "'").encode(),
    "a character reference": TEXT.replace("ö", "&#246;").encode(),
    "a licence before the declaration": f"\n<!-- (c) ---- -->\n{TEXT}".encode(),
    "a DOCTYPE": f'<!DOCTYPE robot SYSTEM "urdf.dtd">{BODY}'.encode(),
    "a joint in a comment": with_extra(
        f"<!-- {joint_xml('x', 'tool', 'base')} ${{a}} -->"
    ).encode(),
    "CDATA": TEXT.replace("<link ", "<a><![CDATA[<!-- <link/>]]></a><link ", 1).encode(),
    "a default namespace": TEXT.replace("<robot", '<robot xmlns="http://www.ros.org"').encode(),
    "a prefix on every tag": PREFIXED.encode(),
    "xacro's namespace, unused": TEXT.replace("<robot", '<robot xmlns:xacro="xacro"').encode(),
    "another tool's joint": with_extra('<drake:joint name="ball" type="ball"/>').encode(),
    "Gazebo's tags": with_extra(
        '<gazebo><sensor:camera name="$(arg eye)"/><link name="base"/><joint name="loop"/></gazebo>'
        '<transmission><joint name="waist"/></transmission>'
        '<ros2_control><joint name="waist"><limit lower="x"/></joint></ros2_control>'
    ).encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_same_robot(form, tmp_path):
    path = tmp_path / "röbot.urdf"
    path.write_bytes(SAVED[form])
    robot = read(path)
    assert robot.links[:2] == ("base", "Drehkörper")
    assert robot.edges == read(TEXT).edges


def test_the_source_may_be_a_path_an_open_file_or_the_xml():
    data = ARM.read_bytes()
    with ARM.open() as text_file, ARM.open("rb") as binary_file:
        sources = [str(ARM), text_file, binary_file, io.BytesIO(data), data, data.decode()]
        assert {read(source).edges for source in sources} == {read(ARM).edges}
    with pytest.raises(FileNotFoundError, match=r"absent\.urdf"):
        read("absent.urdf")
    with pytest.raises(TypeError, match="a path, an open file or the XML itself, not int"):
        read(0)
    with pytest.raises(ValueError, match="open it with 'rb'"):
        read(io.TextIOWrapper(io.BytesIO(SAVED["cp1252"]), "utf-8"))


def pair(name, parent, child, leader=None):
    return joint_xml(name, parent, child, "revolute", f'<mimic joint="{leader}"/>' * bool(leader))


BAD = {
    **{
        f"xyz={text}": (one_joint(f'<origin xyz="{text}"/>'), "line 4: Joint 'hinge': .* 3 numbers")
        for text in ["1 2", "1 2 3 4", "1_0 0 0", "nan 0 0", "inf 0 0", "1e999 0 0", "١ 0 0", ""]
    },
    "a comma": (one_joint('<origin xyz="0,5 0 0"/>'), "'hinge'.*'0,5 0 0'.* with a point"),
    "a property": (one_joint('<origin xyz="${reach} 0 0"/>'), "'hinge'.* Run xacro"),
    "a property in a name": (robot_xml(["${side}_hand"]), "side.* Run xacro"),
    "a macro": (with_extra('<xacro:include filename="hand"/>'), "xacro:include.* Run xacro"),
    "a macro's definition": (with_extra('<xacro:macro name="m"/>'), "xacro:macro.* xacrodoc"),
    "a condition": (
        with_extra('<xacro:if value="1"><link name="a"/></xacro:if>'),
        "if.* Run xacro",
    ),
    "a hidden include": (with_extra("<xacro:if><xacro:include/></xacro:if>"), "if.* Run xacro"),
    "links from a macro": (
        robot_xml("a", "<xacro:hand/>", pair(*"jab")),
        "no such link.* Run xacro",
    ),
    "MuJoCo's": ("<mujoco><worldbody/></mujoco>", r"from_mujoco\(mujoco.MjModel.from_xml_path"),
    "a missing parent": (
        robot_xml("b", pair("j", "map", "b")),
        "parent 'map', but there is no such",
    ),
    "the world as a child": (
        robot_xml("a", pair("j", "a", "world")),
        "child 'world', but there is no",
    ),
    "two robots": (robot_xml("a") + robot_xml("b"), "not valid XML: junk after document"),
    "two xyz": (one_joint('<origin xyz="1 2 3" xyz="4 5 6"/>'), "not valid XML: duplicate attr"),
    "a block": (one_joint('<xacro:insert_block name="origin"/>'), "insert_block.* Run xacro"),
    "xacro by another name": ('<robot xmlns:x="ros.org/wiki/xacro"><x:arm/></robot>', "Run xacro"),
    "a zero axis": (one_joint('<axis xyz="0 0 0"/>'), "'hinge': axis has length zero"),
    "a limit": (one_joint('<limit lower="nan"/>'), "'hinge': <limit> has lower='nan'"),
    "two orientations": (one_joint('<origin rpy="0 0 0" quat_xyzw="0 0 0 1"/>'), "'hinge'.* both"),
    "a kind": (one_joint("", "ball"), "'hinge': its kind is 'ball'"),
    "no kind": (one_joint("", ""), "'hinge': <joint> has no type"),
    "no child": (one_joint("").replace("<child", "<kid"), "'hinge': it has no <child>"),
    "no name": (robot_xml(["a", ""]), "line 3: <link> has no name"),
    "no such link": (robot_xml(["a", "hand"], pair("j", "a", "hnad")), "'j'.*'hnad'.* mean 'hand'"),
    "two links": (robot_xml("aa"), "Two links are named 'a'"),
    "two joints": (robot_xml("abc", pair("j", *"ab"), pair("j", *"bc")), "Two joints .* 'j'"),
    "two parents": (robot_xml("abc", pair(*"jac"), pair(*"kbc")), "'c' has two parents.*'j'.*'k'"),
    "two roots": (robot_xml("abc", pair(*"jab")), "2 roots.*'a', 'c'"),
    "a loop": (robot_xml("abcd", pair(*"icd"), pair(*"jbc"), pair(*"kcb")), "loop.*: 'j', 'k'\\."),
    "its own parent": (robot_xml("a", pair(*"jaa")), "'a' hangs from itself.*'j'"),
    "a loop of mimics": (robot_xml("abc", pair(*"jabk"), pair(*"kbcj")), "loop, through 'j', 'k'"),
    "no links": ("<robot/>", "no links"),
    "empty": ("\n", "empty"),
    "cut short": (TEXT[:700], r"line \d+: It is not valid XML"),
    "an open comment": (with_extra("<!--"), "not valid XML"),
    "line numbers": ("<!--\r\n\r\n-->\r\n<robot>\r\n<link/>", "line 5: <link> has no name"),
    "SDF": ("<sdf><model/></sdf>", "is <sdf>, but a URDF's is <robot>"),
    "an entity": ('<!DOCTYPE r [<!ENTITY a "b">]>' + robot_xml(["&a;"]), "Entities .* refused"),
    "an unknown entity": ('<!DOCTYPE r SYSTEM "r.dtd">' + robot_xml(["b&a;"]), "undefined entity"),
    "deep nesting": (with_extra("<a>" * 1000), "nested more than 200 deep"),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_file_is_named_with_its_fault(fault, tmp_path):
    text, message = BAD[fault]
    path = tmp_path / "bad.urdf"
    path.write_bytes(text.encode())
    with pytest.raises(ValueError, match=f"^{re.escape(str(path))}: .*{message}"):
        read(path)


def test_damaged_files_give_a_robot_or_a_value_error():
    rng = random.Random(0)
    slips = (one_joint(slip).encode() for slip in SLIPS)
    sources = [*SAVED.values(), *slips, *(text.encode() for text, _ in BAD.values())]
    words = [
        *set(re.findall(rb'[^"<>]+|.', b"".join(sources[len(SAVED) - 2 :]))),
        b"1e308",
        b"\0",
        b"\xff",
    ]
    words.sort()
    opened = 0
    for _ in range(3000):
        parts = re.findall(rb'[^"<>]+|.', rng.choice(sources), re.S)
        for _ in range(rng.randint(1, 3)):
            i = rng.randrange(len(parts))
            parts[i] = rng.choice([b"", rng.choice(words), rng.choice(parts), rng.randbytes(2)])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                robot = read(b"".join(parts))
        except ValueError as error:
            if type(error) is not ValueError or not str(error).startswith("URDF: "):
                raise
            continue
        assert robot.forward(np.ones(len(robot.joints))).shape == (len(robot.links), 7)
        assert str(robot).count("\n") >= len(robot.links)
        opened += 1
    assert 100 < opened < 2000


def test_a_long_chain_overflows_no_stack():
    robot = read(chain_xml(5001))
    q = np.zeros((9, 5000))
    assert robot.forward(q, "5000")[:, 0].tolist() == [2500] * 9
    assert robot.jacobian(q, "5000")[8, 4].tolist() == np.arange(2499.5, -0.5, -0.5).tolist()
    assert len(str(robot)) < 150 * 5000
    followers = [
        Joint(f"{i}", f"{i}", f"{i + 1}", "prismatic", mimic=(f"{i + 1}", 1, 0))
        for i in range(2999)
    ]
    slide = KinematicTree([*followers, Joint("2999", "2999", "tip", "prismatic")])
    assert slide.forward([2], "tip")[0] == 6000


def work_to_read(links):
    """Calls and bytes, which unlike time do not depend on the machine's load."""
    text, profile = chain_xml(links), cProfile.Profile()
    tracemalloc.start()
    try:
        profile.runcall(lambda: str(read(text)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return np.array([sum(entry.callcount for entry in profile.getstats()), peak])


@pytest.mark.machine
def test_ten_times_the_links_cost_about_ten_times_as_much():
    read(TEXT)
    assert_allclose(work_to_read(1500) / work_to_read(150), 10, rtol=0.25)


UNDER_CAPS = """
import io, resource
from halfturn import KinematicTree
from robot_cases import robot_xml, joint_xml

class Endless(io.RawIOBase):
    def read(self, size):
        return b" " * size

laughs = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
digits = '<origin xyz="0 0 ' + "1" * 10**6 + 'x"/>'
sources = [
    Endless(),
    robot_xml(range(100_001)),
    f'<!DOCTYPE r [<!ENTITY e0 "ha">{laughs}]><robot><link name="&e12;"/></robot>',
    "<robot>" + "<a>" * 10**6,
    "<robot " + " ".join(f'a{i}=""' for i in range(2 * 10**4)) + "/>",
    "<!--" * 10**6,
    "<!DOCTYPE " * 10**5,
    robot_xml("ab", joint_xml("j", "a", "b", inside=digits)),
]
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for source in sources:
    try:
        KinematicTree.from_urdf(source)
    except ValueError as error:
        print(error)
"""


@pytest.mark.machine
@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_the_limits_refuse_within_a_cap_on_memory_and_time():
    lines = run(sys.executable, "-c", UNDER_CAPS, cwd=ROOT / "tests" / "support").splitlines()
    causes = ["64 MB", "100,000", "Entities", "nested", "attributes", "XML", "XML", "numbers"]
    for line, cause in zip(lines, causes, strict=True):
        assert cause in line
        assert len(line) < 300
