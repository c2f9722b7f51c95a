/* Written by tools/coefficients.py. Change the script, not this file. */
#ifndef HT_FORMULAS_COEFFICIENTS_H
#define HT_FORMULAS_COEFFICIENTS_H

#include "context.h"

#if HT_BITS == 64
/* x - k pi/2 */
HT_INLINE ht_num ht_minus_quarter_turns(ht_num x, ht_num k)
{
    x = x - k * ht_splat(1.5707963267341256);
    x = x - k * ht_splat(6.077100506303966e-11);
    x = x - k * ht_splat(2.0222662487959506e-21);
    return x;
}
/* x + k pi/4, for k up to 4 */
HT_INLINE ht_num ht_plus_eighth_turns(ht_num x, ht_num k)
{
    x = x + k * ht_splat(3.061616997868383e-17);
    x = x + k * ht_splat(0.7853981633974483);
    return x;
}
/* sin x = x + x z tail(z), with z = x^2 and |x| <= pi/4 */
HT_INLINE ht_num ht_sin_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.16666666666666666) + ht_splat(0.008333333333330925) * z;
    ht_num sum2_1 = ht_splat(-0.00019841269836722418) + ht_splat(2.755731608381636e-06) * z;
    ht_num sum2_2 = ht_splat(-2.5051127944014188e-08) + ht_splat(1.5917848524808262e-10) * z;
    z = z + ht_splat(1e-30);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + sum2_2 * z4;
}
/* cos x = 1 - z/2 + z^2 tail(z) */
HT_INLINE ht_num ht_cos_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(0.041666666666666664) + ht_splat(-0.0013888888888887382) * z;
    ht_num sum2_1 = ht_splat(2.480158729874307e-05) + ht_splat(-2.7557317260008837e-07) * z;
    ht_num sum2_2 = ht_splat(2.0876143827993133e-09) + ht_splat(-1.1382456778061306e-11) * z;
    z = z + ht_splat(1e-30);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + sum2_2 * z4;
}
/* atan x = x + x z tail(z), for |x| <= tan(pi/8) */
HT_INLINE ht_num ht_atan_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.3333333333333333) + ht_splat(0.19999999999995438) * z;
    ht_num sum2_1 = ht_splat(-0.14285714284649173) + ht_splat(0.11111111013860688) * z;
    ht_num sum2_2 = ht_splat(-0.0909090452147169) + ht_splat(0.07692181876036845) * z;
    ht_num sum2_3 = ht_splat(-0.06664492945806264) + ht_splat(0.05857988350245762) * z;
    ht_num sum2_4 = ht_splat(-0.05084610357631765) + ht_splat(0.03920743321261196) * z;
    z = z + ht_splat(1e-30);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num sum4_1 = sum2_2 + sum2_3 * z2;
    ht_num sum4_2 = sum2_4 + ht_splat(-0.019147248964611768) * z2;
    ht_num z4 = z2 * z2;
    ht_num sum8_0 = sum4_0 + sum4_1 * z4;
    ht_num z8 = z4 * z4;
    return sum8_0 + sum4_2 * z8;
}
/* For |x| <= 1.75: sin x as above, and cos x = root + root z tail(z) */
HT_INLINE ht_num ht_wide_sin_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.16666666666666666) + ht_splat(0.008333333333333253) * z;
    ht_num sum2_1 = ht_splat(-0.00019841269841215138) + ht_splat(2.755731920971669e-06) * z;
    ht_num sum2_2 = ht_splat(-2.5052106556907823e-08) + ht_splat(1.60589165157045e-10) * z;
    ht_num sum2_3 = ht_splat(-7.642246621806695e-13) + ht_splat(2.712284490812159e-15) * z;
    z = z + ht_splat(1e-30);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num sum4_1 = sum2_2 + sum2_3 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + sum4_1 * z4;
}
HT_INLINE ht_num ht_wide_cos_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.09471526543064891) + ht_splat(0.003280015456940477) * z;
    ht_num sum2_1 = ht_splat(-5.954869503932758e-05) + ht_splat(6.674102384193635e-07) * z;
    ht_num sum2_2 = ht_splat(-5.082010617110245e-09) + ht_splat(2.801412698258443e-11) * z;
    ht_num sum2_3 = ht_splat(-1.1692364470025254e-13) + ht_splat(3.7071053220841227e-16) * z;
    z = z + ht_splat(1e-30);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num sum4_1 = sum2_2 + sum2_3 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + sum4_1 * z4;
}
/* root = 1 - z / (pi/2)^2 */
HT_INLINE ht_num ht_cos_root(ht_num z)
{
    ht_num gap = (ht_splat(2.4674011002723395) - z) + ht_splat(1.5663238771849278e-16);
    return gap * ht_splat(0.4052847345693511);
}
#else
/* x - k pi/2 */
HT_INLINE ht_num ht_minus_quarter_turns(ht_num x, ht_num k)
{
    x = x - k * ht_splat(1.57080078125);
    x = x - k * ht_splat(-4.453584551811218e-06);
    x = x - k * ht_splat(-8.705515752716053e-10);
    return x;
}
/* x + k pi/4, for k up to 4 */
HT_INLINE ht_num ht_plus_eighth_turns(ht_num x, ht_num k)
{
    x = x + k * ht_splat(1.5695823663008923e-07);
    x = x + k * ht_splat(0.785398006439209);
    return x;
}
/* sin x = x + x z tail(z), with z = x^2 and |x| <= pi/4 */
HT_INLINE ht_num ht_sin_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.1666666716337204) + ht_splat(0.008333331905305386) * z;
    ht_num sum2_1 = ht_splat(-0.00019840082677546889) + ht_splat(2.7249313916399842e-06) * z;
    z = z + ht_splat(1e-07);
    ht_num z2 = z * z;
    return sum2_0 + sum2_1 * z2;
}
/* cos x = 1 - z/2 + z^2 tail(z) */
HT_INLINE ht_num ht_cos_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(0.0416666641831398) + ht_splat(-0.0013888300163671374) * z;
    z = z + ht_splat(1e-07);
    ht_num z2 = z * z;
    return sum2_0 + ht_splat(2.4547436623834074e-05) * z2;
}
/* atan x = x + x z tail(z), for |x| <= tan(pi/8) */
HT_INLINE ht_num ht_atan_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.3333333134651184) + ht_splat(0.19999536871910095) * z;
    ht_num sum2_1 = ht_splat(-0.14263838529586792) + ht_splat(0.10742466896772385) * z;
    z = z + ht_splat(1e-07);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + ht_splat(-0.06447741389274597) * z4;
}
/* For |x| <= 1.75: sin x as above, and cos x = root + root z tail(z) */
HT_INLINE ht_num ht_wide_sin_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.1666666716337204) + ht_splat(0.008333331905305386) * z;
    ht_num sum2_1 = ht_splat(-0.0001984091941267252) + ht_splat(2.7525259156391257e-06) * z;
    z = z + ht_splat(1e-07);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + ht_splat(-2.3848942376503146e-08) * z4;
}
HT_INLINE ht_num ht_wide_cos_tail(ht_num z)
{
    ht_num sum2_0 = ht_splat(-0.09471526741981506) + ht_splat(0.0032800151966512203) * z;
    ht_num sum2_1 = ht_splat(-5.954808148089796e-05) + ht_splat(6.668487912975252e-07) * z;
    z = z + ht_splat(1e-07);
    ht_num z2 = z * z;
    ht_num sum4_0 = sum2_0 + sum2_1 * z2;
    ht_num z4 = z2 * z2;
    return sum4_0 + ht_splat(-4.871512526705146e-09) * z4;
}
/* root = 1 - z / (pi/2)^2 */
HT_INLINE ht_num ht_cos_root(ht_num z)
{
    ht_num gap = (ht_splat(2.4674010276794434) - z) + ht_splat(7.259289702687965e-08);
    return gap * ht_splat(0.4052847623825073);
}
#endif

#endif
