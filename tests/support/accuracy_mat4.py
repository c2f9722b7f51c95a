"""The accuracy cases of halfturn.mat4."""

import accuracy_reference as ref
import numpy as np
from accuracy_measure import ALGEBRAIC, Case, vector_error

from halfturn import mat4


def assembled(block, position):
    top = ref.join(block, position[..., None])
    return np.concatenate([top, 0 * top[..., :1, :] + np.array([0, 0, 0, 1])], axis=-2)


def blocks(draw):
    """Half are rotations. The others are scaled, mirrored, or squeezed along one or two axes."""
    frame, strengths = ref.to_matrix(draw.anywhere()), draw.decades(0.01, 1, 3)
    squeeze = (frame * strengths[:, None]) @ ref.transpose(frame)
    scale = draw.either(-1, 1) * draw.decades(1e-6, 1e6)
    change = draw.either(np.eye(3)[None], draw.either(squeeze, np.eye(3)) * scale[..., None])
    return ref.to_matrix(draw.units()) @ change


def matrices(draw):
    return assembled(blocks(draw), draw.points())


def near_each_other(draw):
    a = matrices(draw)
    position = draw.either(draw.points(), a[:, :3, 3] * (1 + 1e-3 * draw.normal(3)))
    return a, assembled(blocks(draw), position)


def parts(m):
    return m[:, :3, :3], m[:, :3, 3]


def strength(block):
    """The largest singular value, which is 1 for a rotation."""
    return np.linalg.svd(np.asarray(block, float), compute_uv=False)[:, :1]


def condition(block):
    return strength(block) * strength(ref.invert(block))


def error(m, block, block_size, position, position_size):
    """For rotations, the first part is the angle, as in matrix_error."""
    turn = ref.norm(ref.flat(m[:, :3, :3] - block)) / 2**0.5 / block_size
    last_row = ref.norm(m[:, 3] - np.array([0, 0, 0, 1]))
    return np.maximum(turn, vector_error(m[:, :3, 3], position, position_size)) + last_row


def compose_error(m, a, b):
    (left, s), (right, t) = parts(a), parts(b)
    position, reach = ref.transform(left, t) + s, strength(left) * ref.norm(t) + ref.norm(s)
    return error(m, left @ right, strength(left) * strength(right), position, reach)


def relative_error(m, a, b):
    """Against the distance between the two, however far both are from the origin."""
    (left, s), (right, t) = parts(a), parts(b)
    back = ref.invert(left)
    size = strength(back) * condition(left)
    position = ref.transform(back, t - s)
    return error(m, back @ right, size * strength(right), position, size * ref.norm(t - s))


def inverse_error(result, m):
    return relative_error(result, m, 0 * m + np.eye(4, dtype=int))


def apply_error(inverse, result, m, points):
    block, t = parts(m)
    if not inverse:
        reach = strength(block) * ref.norm(points) + ref.norm(t)
        return vector_error(result, ref.transform(block, points) + t, reach)
    back = ref.invert(block)
    reach = strength(back) * condition(block) * (ref.norm(points) + ref.norm(t))
    return vector_error(result, ref.transform(back, points - t), reach)


def four_by_fours():
    yield Case(
        "position and block → 4×4",
        ALGEBRAIC,
        lambda d: [d.points(), blocks(d)],
        mat4.from_components,
        lambda m, t, block: error(m, block, strength(block), t, None),
    )
    yield Case("4×4 product", ALGEBRAIC, near_each_other, mat4.compose, compose_error)
    yield Case("4×4 inverse", ALGEBRAIC, lambda d: [matrices(d)], mat4.inverse, inverse_error)
    yield Case("relative 4×4", ALGEBRAIC, near_each_other, mat4.relative, relative_error)
    yield Case(
        "4×4 on a point",
        ALGEBRAIC,
        lambda inverse, d: [matrices(d), d.points()],
        lambda inverse, m, points: mat4.apply(m, points, inverse=inverse),
        apply_error,
        variants=((False,), (True,)),
    )
