"""The textbook formulas in plain Numba loops, as a user would write them: a peer to measure."""

import math

import numpy as np
from numba import njit


@njit
def from_quat(q):
    out = np.empty((len(q), 4))
    for i in range(len(q)):
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        k = 1 / math.sqrt(x * x + y * y + z * z + w * w)
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = x * k, y * k, z * k, w * k
    return out


@njit
def from_matrix(m):
    out = np.empty((len(m), 4))
    for n in range(len(m)):
        trace = m[n, 0, 0] + m[n, 1, 1] + m[n, 2, 2]
        if trace > 0:
            s = 2 * math.sqrt(1 + trace)
            out[n, 0] = (m[n, 2, 1] - m[n, 1, 2]) / s
            out[n, 1] = (m[n, 0, 2] - m[n, 2, 0]) / s
            out[n, 2] = (m[n, 1, 0] - m[n, 0, 1]) / s
            out[n, 3] = s / 4
        else:
            i = 1 if m[n, 1, 1] > m[n, 0, 0] else 0
            i = 2 if m[n, 2, 2] > m[n, i, i] else i
            j, k = (i + 1) % 3, (i + 2) % 3
            s = 2 * math.sqrt(1 + 2 * m[n, i, i] - trace)
            out[n, i] = s / 4
            out[n, j] = (m[n, j, i] + m[n, i, j]) / s
            out[n, k] = (m[n, k, i] + m[n, i, k]) / s
            out[n, 3] = (m[n, k, j] - m[n, j, k]) / s
    return out


@njit
def as_matrix(q):
    out = np.empty((len(q), 3, 3))
    for i in range(len(q)):
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        out[i, 0, 0] = 1 - 2 * (y * y + z * z)
        out[i, 0, 1] = 2 * (x * y - w * z)
        out[i, 0, 2] = 2 * (x * z + w * y)
        out[i, 1, 0] = 2 * (x * y + w * z)
        out[i, 1, 1] = 1 - 2 * (x * x + z * z)
        out[i, 1, 2] = 2 * (y * z - w * x)
        out[i, 2, 0] = 2 * (x * z - w * y)
        out[i, 2, 1] = 2 * (y * z + w * x)
        out[i, 2, 2] = 1 - 2 * (x * x + y * y)
    return out


@njit
def compose(p, q):
    out = np.empty((len(q), 4))
    for i in range(len(q)):
        a, b, c, d = p[i, 0], p[i, 1], p[i, 2], p[i, 3]
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        out[i, 0] = d * x + a * w + b * z - c * y
        out[i, 1] = d * y + b * w + c * x - a * z
        out[i, 2] = d * z + c * w + a * y - b * x
        out[i, 3] = d * w - a * x - b * y - c * z
    return out


@njit
def inverse(q):
    out = np.empty((len(q), 4))
    for i in range(len(q)):
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = -q[i, 0], -q[i, 1], -q[i, 2], q[i, 3]
    return out


@njit
def apply(q, p):
    out = np.empty((len(q), 3))
    for i in range(len(q)):
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        a, b, c = p[i, 0], p[i, 1], p[i, 2]
        tx, ty, tz = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
        out[i, 0] = a + w * tx + y * tz - z * ty
        out[i, 1] = b + w * ty + z * tx - x * tz
        out[i, 2] = c + w * tz + x * ty - y * tx
    return out


@njit
def from_rotvec(v):
    out = np.empty((len(v), 4))
    for i in range(len(v)):
        x, y, z = v[i, 0], v[i, 1], v[i, 2]
        angle = math.sqrt(x * x + y * y + z * z)
        k = math.sin(angle / 2) / angle if angle > 0 else 0.5
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = x * k, y * k, z * k, math.cos(angle / 2)
    return out


@njit
def as_rotvec(q):
    out = np.empty((len(q), 3))
    for i in range(len(q)):
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        sine = math.sqrt(x * x + y * y + z * z)
        k = math.copysign(2 * math.atan2(sine, abs(w)) / sine, w) if sine > 0 else 0.0
        out[i, 0], out[i, 1], out[i, 2] = x * k, y * k, z * k
    return out


@njit
def from_euler(e):
    out = np.empty((len(e), 4))
    for i in range(len(e)):
        cx, cy, cz = math.cos(e[i, 0] / 2), math.cos(e[i, 1] / 2), math.cos(e[i, 2] / 2)
        sx, sy, sz = math.sin(e[i, 0] / 2), math.sin(e[i, 1] / 2), math.sin(e[i, 2] / 2)
        out[i, 0] = sx * cy * cz - cx * sy * sz
        out[i, 1] = cx * sy * cz + sx * cy * sz
        out[i, 2] = cx * cy * sz - sx * sy * cz
        out[i, 3] = cx * cy * cz + sx * sy * sz
    return out


@njit
def as_euler(q):
    out = np.empty((len(q), 3))
    for i in range(len(q)):
        x, y, z, w = q[i, 0], q[i, 1], q[i, 2], q[i, 3]
        out[i, 0] = math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
        out[i, 1] = math.asin(min(max(2 * (w * y - x * z), -1.0), 1.0))
        out[i, 2] = math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))
    return out
