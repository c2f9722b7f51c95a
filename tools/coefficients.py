"""Write csrc/formulas/coefficients.h: the constants behind the project's own sincos and atan2.

Run ``python tools/coefficients.py > csrc/formulas/coefficients.h``. It needs mpmath.
"""

from __future__ import annotations

from collections.abc import Callable

import mpmath as mp

Function = Callable[[mp.mpf], mp.mpf]
WIDE_REACH = 1.75
# Added to z before it is squared. It keeps the higher powers of a small angle from underflowing,
# which is slow.
NEGLIGIBLE = {53: 1e-30, 24: 1e-7}


def rounded(value: mp.mpf, bits: int) -> mp.mpf:
    with mp.workprec(bits):
        return +value


def literal(value: mp.mpf, bits: int) -> str:
    return f"ht_splat({float(rounded(value, bits))!r})"


def pieces(value: mp.mpf, widths: list[int]) -> list[mp.mpf]:
    """Split a constant into a sum. Short pieces have exact products with small integers."""
    result = []
    for width in widths:
        result.append(rounded(value, width))
        value -= result[-1]
    return result


def polynomial(name: str, function: Function, reach: mp.mpf, terms: int, bits: int) -> list[str]:
    """A Chebyshev fit in z = x², for |x| up to a little past `reach`.

    It is summed by Estrin's scheme, in pairs, so that few steps wait for one another.
    """
    nodes = [reach * 1.001 * mp.cospi(mp.mpf(2 * k + 1) / (4 * terms)) for k in range(terms)]
    powers = mp.matrix([[x ** (2 * n) for n in range(terms)] for x in nodes])
    parts = [literal(c, bits) for c in mp.lu_solve(powers, [function(x) for x in nodes])]
    lines, power, level = [], "z", 1
    while len(parts) > 2:
        for i, (low, high) in enumerate(zip(parts[::2], parts[1::2], strict=False)):
            parts[2 * i] = f"sum{2 * level}_{i}"
            lines.append(f"ht_num {parts[2 * i]} = {low} + {high} * {power};")
        parts, level = parts[::2], 2 * level
        if level == 2:
            lines.append(f"z = z + ht_splat({NEGLIGIBLE[bits]});")
        lines.append(f"ht_num z{level} = {power} * {power};")
        power = f"z{level}"
    lines.append(f"return {parts[0]} + {parts[1]} * {power};")
    return [f"HT_INLINE ht_num {name}(ht_num z)", "{", *(f"    {line}" for line in lines), "}"]


def section(bits: int, short: int, terms: tuple[int, ...]) -> list[str]:
    quarter = pieces(mp.pi / 2, [short, short, bits])
    eighth = pieces(mp.pi / 4, [bits - 3, bits])
    root, rest = pieces(mp.pi**2 / 4, [bits, bits])
    # Rounded so that the cosine of zero is exactly 1.
    nearby = (rounded((1 + mp.ldexp(k, -bits)) / root, bits) for k in (0, 1, -1))
    reciprocal = next(x for x in nearby if rounded(x * root, bits) == 1)

    def cos_factor(x: mp.mpf) -> mp.mpf:
        return (mp.cos(x) / (1 - (2 * x / mp.pi) ** 2) - 1) / x**2

    return [
        "/* x - k pi/2 */",
        "HT_INLINE ht_num ht_minus_quarter_turns(ht_num x, ht_num k)",
        "{",
        *(f"    x = x - k * {literal(piece, bits)};" for piece in quarter),
        "    return x;",
        "}",
        "/* x + k pi/4, for k up to 4 */",
        "HT_INLINE ht_num ht_plus_eighth_turns(ht_num x, ht_num k)",
        "{",
        *(f"    x = x + k * {literal(piece, bits)};" for piece in reversed(eighth)),
        "    return x;",
        "}",
        "/* sin x = x + x z tail(z), with z = x^2 and |x| <= pi/4 */",
        *polynomial("ht_sin_tail", lambda x: (mp.sin(x) - x) / x**3, mp.pi / 4, terms[0], bits),
        "/* cos x = 1 - z/2 + z^2 tail(z) */",
        *polynomial(
            "ht_cos_tail", lambda x: (mp.cos(x) - 1 + x**2 / 2) / x**4, mp.pi / 4, terms[1], bits
        ),
        "/* atan x = x + x z tail(z), for |x| <= tan(pi/8) */",
        *polynomial(
            "ht_atan_tail", lambda x: (mp.atan(x) - x) / x**3, mp.tan(mp.pi / 8), terms[2], bits
        ),
        f"/* For |x| <= {WIDE_REACH}: sin x as above, and cos x = root + root z tail(z) */",
        *polynomial(
            "ht_wide_sin_tail", lambda x: (mp.sin(x) - x) / x**3, WIDE_REACH, terms[3], bits
        ),
        *polynomial("ht_wide_cos_tail", cos_factor, WIDE_REACH, terms[3], bits),
        "/* root = 1 - z / (pi/2)^2 */",
        "HT_INLINE ht_num ht_cos_root(ht_num z)",
        "{",
        f"    ht_num gap = ({literal(root, bits)} - z) + {literal(rest, bits)};",
        f"    return gap * {literal(reciprocal, bits)};",
        "}",
    ]


def header() -> str:
    with mp.workdps(60):
        lines = [
            "/* Written by tools/coefficients.py. Change the script, not this file. */",
            "#ifndef HT_FORMULAS_COEFFICIENTS_H",
            "#define HT_FORMULAS_COEFFICIENTS_H\n",
            '#include "context.h"\n',
            "#if HT_BITS == 64",
            *section(53, 33, (6, 6, 11, 8)),
            "#else",
            *section(24, 12, (4, 3, 5, 5)),
            "#endif\n",
            "#endif",
        ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(header(), end="")
