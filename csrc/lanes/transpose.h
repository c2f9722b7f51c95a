/* Rows to columns and back, for any vector width, from the shuffles of one instruction set. */

#include <operations.h>

#define HT_CACHE_LINE 64
/* Far enough ahead to cover the latency of main memory, near enough to stay in the first cache. */
#define HT_PREFETCH_BYTES 2048

HT_INLINE void ht_prefetch(const HT_REAL *rows, int width)
{
    HT_UNROLL
    for (int byte = 0; byte < width * (int)sizeof(ht_num); byte += HT_CACHE_LINE)
        __builtin_prefetch((const void *)((uintptr_t)rows + HT_PREFETCH_BYTES + (uintptr_t)byte));
}

#ifdef HT_PICKS_PAIRS

/* Each 128 bits hold two rows, so a column, or a part of the rows, is one shuffle of two others. */
HT_INLINE void ht_load_columns(const HT_REAL *rows, int width, ht_num *columns)
{
    ht_prefetch(rows, width);
    HT_UNROLL
    for (int i = 0; i < width; i++)
        columns[i] = ht_pick_pair(ht_load_part(rows, width, i / 2), i % 2,
                                  ht_load_part(rows, width, (width + i) / 2), (width + i) % 2);
}

HT_INLINE void ht_store_columns(HT_REAL *rows, int width, ht_num *columns)
{
    ht_num parts[HT_MAX_COLUMNS];
    ht_prefetch(rows, width);
    HT_UNROLL
    for (int i = 0; i < width; i++)
        parts[i] = ht_pick_pair(columns[2 * i % width], 2 * i / width, columns[(2 * i + 1) % width],
                                (2 * i + 1) / width);
    HT_UNROLL
    for (int i = 0; i < width; i++)
        ht_store_part(rows, width, i, parts);
}

/* Two columns at a time, of which the last two may overlap those before. */
HT_INLINE void ht_load_apart(const HT_REAL *rows, int stride, int width, ht_num *columns)
{
    HT_UNROLL
    for (int next = 0; next < width; next += 2) {
        const int column = next + 2 <= width ? next : width - 2;
        const ht_num even = ht_load_pieces(rows + column, stride, 0);
        const ht_num odd = ht_load_pieces(rows + column, stride, 1);
        columns[column] = ht_pick_pair(even, 0, odd, 0);
        columns[column + 1] = ht_pick_pair(even, 1, odd, 1);
    }
}

HT_INLINE void ht_store_apart(HT_REAL *rows, int stride, int width, const ht_num *columns)
{
    HT_UNROLL
    for (int next = 0; next < width; next += 2) {
        const int column = next + 2 <= width ? next : width - 2;
        const ht_num left = columns[column], right = columns[column + 1];
        ht_store_pieces(rows + column, stride, 0, ht_pick_pair(left, 0, right, 0));
        ht_store_pieces(rows + column, stride, 1, ht_pick_pair(left, 1, right, 1));
    }
}

#else

/* Unzipping a block by r moves the lowest base-r digit of each number's position to the top. Doing
 * so once per prime factor of the row width turns (row, column) into (column, row). That serves
 * the widths up to 16 whose factors are 2 and 3. Any other row is wider than a piece of 128 bits,
 * so it is cut into such pieces, of which the last may overlap the one before. */

#define HT_PIECE HT_PICK(2, 4)

HT_INLINE int ht_zips_whole(int width) { return width <= 16 && 144 % width == 0; }

/* Clang turns a plain loop into a memcpy, and then keeps the columns on the stack. */
HT_INLINE void ht_copy_block(ht_num *to, const ht_num *from, int width)
{
    HT_UNROLL
    for (int i = 0; i < 16; i++) {
        if (i < width)
            to[i] = from[i];
    }
}

HT_INLINE void ht_unzip_block(ht_num *block, int width, int radix)
{
    ht_num before[16], parts[3];
    const int groups = width / radix;
    ht_copy_block(before, block, width);
    HT_UNROLL
    for (int group = 0; group < groups; group++) {
        if (radix == 2)
            ht_unzip2(before + 2 * group, parts);
        else
            ht_unzip3(before + 3 * group, parts);
        HT_UNROLL
        for (int part = 0; part < radix; part++)
            block[part * groups + group] = parts[part];
    }
}

HT_INLINE void ht_zip_block(ht_num *block, int width, int radix)
{
    ht_num before[16], parts[3];
    const int groups = width / radix;
    ht_copy_block(before, block, width);
    HT_UNROLL
    for (int group = 0; group < groups; group++) {
        HT_UNROLL
        for (int part = 0; part < radix; part++)
            parts[part] = before[part * groups + group];
        if (radix == 2)
            ht_zip2(parts, block + 2 * group);
        else
            ht_zip3(parts, block + 3 * group);
    }
}

HT_INLINE void ht_load_apart(const HT_REAL *rows, int stride, int width, ht_num *columns)
{
    HT_UNROLL
    for (int next = 0; next < width; next += HT_PIECE) {
        const int column = next + HT_PIECE <= width ? next : width - HT_PIECE;
        ht_num block[HT_PIECE];
        HT_UNROLL
        for (int k = 0; k < HT_PIECE; k++)
            block[k] = ht_load_pieces(rows + column, stride, k);
        ht_unzip_block(block, HT_PIECE, 2);
        if (HT_PIECE == 4)
            ht_unzip_block(block, HT_PIECE, 2);
        ht_copy_block(columns + column, block, HT_PIECE);
    }
}

HT_INLINE void ht_store_apart(HT_REAL *rows, int stride, int width, const ht_num *columns)
{
    HT_UNROLL
    for (int next = 0; next < width; next += HT_PIECE) {
        const int column = next + HT_PIECE <= width ? next : width - HT_PIECE;
        ht_num block[HT_PIECE];
        ht_copy_block(block, columns + column, HT_PIECE);
        ht_zip_block(block, HT_PIECE, 2);
        if (HT_PIECE == 4)
            ht_zip_block(block, HT_PIECE, 2);
        HT_UNROLL
        for (int k = 0; k < HT_PIECE; k++)
            ht_store_pieces(rows + column, stride, k, block[k]);
    }
}

/* A 4x4 matrix is two whole vectors of AVX-512. Transposing the halves apart saves a round. */
HT_INLINE int ht_zips_halves(int width) { return HT_BITS == 64 && width == 2 * HT_LANES; }

HT_INLINE void ht_load_halves(const HT_REAL *rows, ht_num *columns)
{
    HT_UNROLL
    for (int half = 0; half < 2; half++) {
        ht_num *block = columns + half * HT_LANES;
        HT_UNROLL
        for (int row = 0; row < HT_LANES; row++)
            block[row] = ht_load_part(rows, 2 * HT_LANES, 2 * row + half);
        HT_UNROLL
        for (int round = 1; round < HT_LANES; round *= 2)
            ht_unzip_block(block, HT_LANES, 2);
    }
}

HT_INLINE void ht_store_halves(HT_REAL *rows, ht_num *columns)
{
    ht_num parts[2 * HT_LANES];
    HT_UNROLL
    for (int half = 0; half < 2; half++) {
        ht_num *block = columns + half * HT_LANES;
        HT_UNROLL
        for (int round = 1; round < HT_LANES; round *= 2)
            ht_zip_block(block, HT_LANES, 2);
        HT_UNROLL
        for (int row = 0; row < HT_LANES; row++)
            parts[2 * row + half] = block[row];
    }
    HT_UNROLL
    for (int i = 0; i < 2 * HT_LANES; i++)
        ht_store_part(rows, 2 * HT_LANES, i, parts);
}

HT_INLINE void ht_load_columns(const HT_REAL *rows, int width, ht_num *columns)
{
    ht_prefetch(rows, width);
#ifdef HT_BLENDS_SEVENS
    if (width == 7) {
        ht_load_sevens(rows, columns);
        return;
    }
#endif
    if (ht_zips_halves(width)) {
        ht_load_halves(rows, columns);
        return;
    }
    if (!ht_zips_whole(width)) {
        ht_load_apart(rows, width, width, columns);
        return;
    }
    HT_UNROLL
    for (int i = 0; i < width; i++)
        columns[i] = ht_load_part(rows, width, i);
    if (width % 2 == 0)
        ht_unzip_block(columns, width, 2);
    if (width % 4 == 0)
        ht_unzip_block(columns, width, 2);
    if (width % 8 == 0)
        ht_unzip_block(columns, width, 2);
    if (width % 16 == 0)
        ht_unzip_block(columns, width, 2);
    if (width % 3 == 0)
        ht_unzip_block(columns, width, 3);
    if (width % 9 == 0)
        ht_unzip_block(columns, width, 3);
}

/* Uses `columns` as working space. */
HT_INLINE void ht_store_columns(HT_REAL *rows, int width, ht_num *columns)
{
    ht_prefetch(rows, width);
#ifdef HT_BLENDS_SEVENS
    if (width == 7) {
        ht_store_sevens(rows, columns);
        return;
    }
#endif
    if (ht_zips_halves(width)) {
        ht_store_halves(rows, columns);
        return;
    }
    if (!ht_zips_whole(width)) {
        ht_store_apart(rows, width, width, columns);
        return;
    }
    if (width % 9 == 0)
        ht_zip_block(columns, width, 3);
    if (width % 3 == 0)
        ht_zip_block(columns, width, 3);
    if (width % 16 == 0)
        ht_zip_block(columns, width, 2);
    if (width % 8 == 0)
        ht_zip_block(columns, width, 2);
    if (width % 4 == 0)
        ht_zip_block(columns, width, 2);
    if (width % 2 == 0)
        ht_zip_block(columns, width, 2);
    HT_UNROLL
    for (int i = 0; i < width; i++)
        ht_store_part(rows, width, i, columns);
}

#endif
