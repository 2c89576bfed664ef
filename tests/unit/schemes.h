/* Short ways to write levels and schemes in tests. */
#ifndef FTCT_TEST_SCHEMES_H
#define FTCT_TEST_SCHEMES_H

#include "src/scheme/scheme.h"
#include "tests/unit/unit.h"

/* One digit an axis, up to a space or the end; letters count on from 10. */
static inline Level level_of(const char *digits)
{
    Level level = {{0}};
    for (int axis = 0; digits[axis] > ' '; axis++)
        level.at[axis] = (uint8_t)(digits[axis] - (digits[axis] > '9' ? 'a' - 10 : '0'));
    return level;
}

static inline ftct_scheme *range_of(const char *lmin, const char *lmax, int drop_layers)
{
    ftct_scheme *scheme = NULL;
    REQUIRE_OK(
        scheme_from_range((int)strlen(lmin), level_of(lmin), level_of(lmax), drop_layers, &scheme));
    return scheme;
}

/* From terms such as "+31 +13 -11"; a grid after "0" has the coefficient 0. */
static inline ftct_status scheme_of(const char *terms, int drop_layers, ftct_scheme **scheme)
{
    const size_t width = strcspn(terms, " ") + 1;
    const size_t count = (strlen(terms) + 1) / width;
    Level grids[16];
    double coefficients[COUNT_OF(grids)];
    REQUIRE(count <= COUNT_OF(grids));
    for (size_t grid = 0; grid < count; grid++) {
        grids[grid] = level_of(terms + grid * width + 1);
        coefficients[grid] = (terms[grid * width] == '+') - (terms[grid * width] == '-');
    }
    return scheme_from_grids((int)width - 2, count, grids, coefficients, drop_layers, scheme);
}

/* Flags the grids in a list such as "549 449". */
static inline void flag_grids(const ftct_scheme *scheme, const char *levels, bool *flags)
{
    memset(flags, 0, scheme->grid_count * sizeof *flags);
    for (size_t at = 0; at < strlen(levels); at += (size_t)scheme->dim + 1) {
        const size_t grid = scheme_grid_index(scheme, level_of(levels + at));
        REQUIRE(grid != NOT_IN_SCHEME);
        flags[grid] = true;
    }
}

/* The paper's w, by its definition. */
static inline double share_of(const ftct_scheme *scheme, const double *coefficients, Level level)
{
    double share = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++)
        if (coefficients[grid] != 0 && level_within(level, scheme->grids[grid]))
            share += coefficients[grid];
    return share;
}

#endif
