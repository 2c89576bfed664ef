#include "src/base/names.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

enum { LONGEST_COMPARED = 63, LONG_NAME = 7, LOOSE_DISTANCE = 3 };

static int folded(char letter)
{
    if (letter >= 'A' && letter <= 'Z')
        return letter - 'A' + 'a';
    return letter == '_' ? '-' : letter;
}

bool names_equal(const char *a, const char *b)
{
    for (; *a && folded(*a) == folded(*b); a++)
        b++;
    return *a == *b;
}

/* Letters added, removed, replaced or swapped with a neighbour. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t replace = cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
            cost[i][j] = MIN(replace, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1]))
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

static void keep_if_nearer(Suggestion *suggestion, const char *name, size_t distance)
{
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}

void suggestion_offer(Suggestion *suggestion, const char *name)
{
    const size_t typed = strlen(suggestion->word);
    const size_t known = strlen(name);
    const size_t longer = MAX(typed, known);
    if (longer > LONGEST_COMPARED)
        return;
    /* Any two names of two letters are alike: "dx" is no slip for "dt". */
    const size_t allowed = (size_t)(longer > 2) + (size_t)(longer >= LONG_NAME);
    const size_t distance = edit_distance(suggestion->word, typed, name, known);
    if (distance <= allowed)
        keep_if_nearer(suggestion, name, distance);
}

void suggestion_offer_loosely(Suggestion *suggestion, const char *name)
{
    suggestion_offer(suggestion, name);
    const char *word = suggestion->word;
    const char *place = strstr(name, word);
    if (place == name && *word)
        keep_if_nearer(suggestion, name, LOOSE_DISTANCE);
    else if ((place && strlen(word) > 3) || (strlen(name) > 2 && strstr(word, name)))
        keep_if_nearer(suggestion, name, LOOSE_DISTANCE + 1);
}

void list_append(char *list, size_t size, const char *item)
{
    static const char more[] = ", ...";
    const size_t used = strlen(list);
    if (used + strlen(", ") + strlen(item) + sizeof more <= size)
        (void)snprintf(list + used, size - used, "%s%s", used ? ", " : "", item);
    else if (!strstr(list, more))
        (void)snprintf(list + used, size - used, "%s", more);
}
