/* Rows to columns and back, for any vector width, from the zips of one instruction set.
 *
 * Unzipping a block by r moves the lowest base-r digit of each number's position to the top. Doing
 * so once per prime factor of the row width turns (row, column) into (column, row). Widths are
 * products of 2 and 3, up to 16. */

#define HT_CACHE_LINE 64
/* Far enough ahead to cover the latency of main memory, near enough to stay in the first cache. */
#define HT_PREFETCH_BYTES 2048

HT_INLINE void ht_prefetch(const HT_REAL *rows, int width)
{
    HT_UNROLL
    for (int byte = 0; byte < width * (int)sizeof(ht_num); byte += HT_CACHE_LINE)
        __builtin_prefetch((const void *)((uintptr_t)rows + HT_PREFETCH_BYTES + (uintptr_t)byte));
}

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

HT_INLINE void ht_load_columns(const HT_REAL *rows, int width, ht_num *columns)
{
    ht_prefetch(rows, width);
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
