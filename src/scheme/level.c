#include "src/scheme/level.h"

#include <stdio.h>
#include <string.h>

int level_sum(Level level)
{
    int sum = 0;
    for (int axis = 0; axis < MAX_DIM; axis++)
        sum += level.at[axis];
    return sum;
}

bool level_equal(Level a, Level b)
{
    return memcmp(a.at, b.at, sizeof a.at) == 0;
}

bool level_within(Level a, Level b)
{
    for (int axis = 0; axis < MAX_DIM; axis++)
        if (a.at[axis] > b.at[axis])
            return false;
    return true;
}

LevelText level_text(Level level, int dim)
{
    LevelText result = {{0}};
    size_t length = 0;
    for (int axis = 0; axis < dim; axis++)
        length += (size_t)snprintf(result.text + length, sizeof result.text - length, "%s%d",
                                   axis ? "," : "", level.at[axis]);
    return result;
}
