/* Dynamic programming along a breadth-first order of the elements. Choices so far matter to the
 * rest only by the later elements that they have taken, so a state is that set, with the best gain
 * that leads to it. Independent parts follow one another, and one state is left between them.
 * Where there are more states than the effort allows, the most promising go on. */
#include "src/recovery/set_packing.h"

#include <string.h>

#include "src/base/base.h"

#define NONE UINT32_MAX

enum { WORK_OF_A_STATE = 150, MOST_STATES = 1 << 15 };

typedef struct {
    int set_count;
    uint32_t sets[MAX_DIM];
    uint32_t fallback; /* its best set of one member, to take if no other has taken it */
    uint32_t position; /* in the order */
    Weight price;      /* an estimate of what it is worth to later sets */
} Element;

/* A chosen set, and the choice before it. */
typedef struct {
    uint32_t set, previous;
} Choice;

typedef struct {
    Weight score;   /* the gain, less the prices of the later elements that are taken */
    Choice choice;  /* the latest, not yet in the list of choices if it has a set */
    uint32_t taken; /* its number among the generation's bit sets */
} State;

typedef struct {
    size_t count, capacity, word_capacity;
    State *states;
    uint64_t *words;
} Generation;

typedef struct {
    Packing *packing;
    Element *elements;
    uint32_t *order;
    size_t width; /* words in a bit set: a ring over the positions that a set can span */
    Generation now, next;
    size_t slot_count, slot_capacity;
    uint32_t *slots; /* a hash table of the next states */
    size_t choice_count, choice_capacity;
    Choice *choices;
} Search;

/* A larger set only gains what it adds to the fallbacks that it displaces. Most add nothing. */
static void discount_fallbacks(Search *search)
{
    const Packing *packing = search->packing;
    for (size_t element = 0; element < packing->element_count; element++)
        search->elements[element] = (Element){.fallback = NONE, .position = NONE};
    for (uint32_t index = 0; index < packing->set_count; index++) {
        const PackingSet *set = &packing->sets[index];
        uint32_t *fallback = set->size == 1 ? &search->elements[set->members[0]].fallback : NULL;
        if (fallback && (*fallback == NONE || set->gain > packing->sets[*fallback].gain))
            *fallback = index;
    }
    for (uint32_t index = 0; index < packing->set_count; index++) {
        PackingSet *set = &packing->sets[index];
        if (set->size < 2)
            continue;
        for (int i = 0; i < set->size; i++)
            if (search->elements[set->members[i]].fallback != NONE)
                set->gain -= packing->sets[search->elements[set->members[i]].fallback].gain;
        for (int i = 0; i < set->size && set->gain > 0; i++) {
            Element *element = &search->elements[set->members[i]];
            element->sets[element->set_count++] = index;
        }
    }
}

/* Prices start at a share of the best gain, and settle where each element's sets break even. */
static void estimate_prices(Search *search)
{
    for (int sweep = 0; sweep < 8; sweep++)
        for (size_t index = 0; index < search->packing->element_count; index++) {
            Element *element = &search->elements[index];
            Weight best = 0;
            Weight second = 0;
            for (int k = 0; k < element->set_count; k++) {
                const PackingSet *set = &search->packing->sets[element->sets[k]];
                Weight margin = sweep ? set->gain + element->price : set->gain / set->size;
                for (int i = 0; i < set->size && sweep; i++)
                    margin -= search->elements[set->members[i]].price;
                second = MAX(second, MIN(best, margin));
                best = MAX(best, margin);
            }
            element->price = (best + second) / 2;
        }
}

/* Returns the number of elements that some set competes for. */
static uint32_t order_elements(Search *search)
{
    uint32_t count = 0;
    uint32_t span = 0;
    for (uint32_t start = 0, position = 0; start < search->packing->element_count; start++) {
        if (search->elements[start].position != NONE || search->elements[start].set_count == 0)
            continue;
        search->elements[start].position = count;
        for (search->order[count++] = start; position < count; position++) {
            const Element *element = &search->elements[search->order[position]];
            for (int k = 0; k < element->set_count; k++) {
                const PackingSet *set = &search->packing->sets[element->sets[k]];
                for (int i = 0; i < set->size; i++)
                    if (search->elements[set->members[i]].position == NONE) {
                        search->elements[set->members[i]].position = count;
                        search->order[count++] = set->members[i];
                    }
            }
            span = MAX(span, count - position);
        }
    }
    search->width = span / 64 + 1;
    return count;
}

/* Flips a position's bit, and returns whether it is now set. */
static bool flip(const Search *search, uint64_t *words, uint32_t position)
{
    uint64_t *word = &words[position / 64 % search->width];
    *word ^= UINT64_C(1) << position % 64;
    return *word >> position % 64 & 1;
}

/* Keeps `state`, whose bit set is the next generation's first free one, unless it has a better. */
static void offer(Search *search, State state)
{
    Generation *next = &search->next;
    const size_t width = search->width;
    const uint64_t *words = &next->words[next->count * width];
    uint64_t hash = 0;
    for (size_t word = 0; word < width; word++) {
        hash = (hash ^ words[word]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    size_t slot = (hash * 0x9e3779b97f4a7c15U >> 32) * search->slot_count >> 32;
    while (search->slots[slot] != NONE &&
           memcmp(&next->words[search->slots[slot] * width], words, width * sizeof *words) != 0)
        slot = slot + 1 < search->slot_count ? slot + 1 : 0;

    if (search->slots[slot] == NONE)
        search->slots[slot] = (uint32_t)next->count++;
    else if (next->states[search->slots[slot]].score >= state.score)
        return;
    state.taken = search->slots[slot];
    next->states[state.taken] = state;
}

/* Follows `state` with one set, or with NONE, at the element in `position`. */
static void extend(Search *search, State state, uint32_t position, uint32_t set_index)
{
    uint64_t *words = &search->next.words[search->next.count * search->width];
    memcpy(words, &search->now.words[state.taken * search->width], search->width * sizeof *words);
    if (set_index != NONE) {
        const PackingSet *set = &search->packing->sets[set_index];
        state.score += set->gain;
        for (int i = 0; i < set->size; i++) {
            const Element *member = &search->elements[set->members[i]];
            if (member->position < position || !flip(search, words, member->position))
                return;
            state.score -= member->price;
        }
    }
    if (flip(search, words, position))
        flip(search, words, position);
    else
        state.score += search->elements[search->order[position]].price;
    state.choice.set = set_index;
    offer(search, state);
}

static int best_first(const void *left, const void *right)
{
    const State *a = left;
    const State *b = right;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    return a->taken < b->taken ? -1 : 1;
}

static ftct_status reserve_states(Search *search, Generation *generation, size_t count)
{
    FTCT_TRY(RESERVE(generation->states, generation->capacity, count));
    return RESERVE(generation->words, generation->word_capacity, count * search->width);
}

static ftct_status advance(Search *search, uint32_t position, size_t most_states)
{
    const Element *element = &search->elements[search->order[position]];
    const size_t room = search->now.count * (size_t)(element->set_count + 1);
    search->slot_count = 2 * room;
    FTCT_TRY(reserve_states(search, &search->next, room));
    FTCT_TRY(RESERVE(search->slots, search->slot_capacity, search->slot_count));
    FTCT_TRY(RESERVE(search->choices, search->choice_capacity, search->choice_count + room));
    memset(search->slots, 0xff, search->slot_count * sizeof *search->slots);

    search->next.count = 0;
    for (size_t state = 0; state < search->now.count; state++)
        for (int k = -1; k < element->set_count; k++)
            extend(search, search->now.states[state], position, k < 0 ? NONE : element->sets[k]);
    search->packing->work += (double)(search->now.count * (WORK_OF_A_STATE + 10 * search->width));

    const Generation next = search->next;
    search->next = search->now;
    search->now = next;
    if (next.count > most_states) {
        qsort(next.states, next.count, sizeof *next.states, best_first);
        search->now.count = most_states;
        search->packing->optimal = false;
    }
    for (State *state = next.states; state < next.states + search->now.count; state++)
        if (state->choice.set != NONE) {
            search->choices[search->choice_count] = state->choice;
            state->choice.previous = (uint32_t)search->choice_count++;
        }
    return FTCT_OK;
}

static void flag_choices(Search *search)
{
    const Packing *packing = search->packing;
    for (uint32_t choice = search->now.states[0].choice.previous; choice != NONE;
         choice = search->choices[choice].previous) {
        PackingSet *set = &packing->sets[search->choices[choice].set];
        set->chosen = true;
        for (int i = 0; i < set->size; i++)
            search->elements[set->members[i]].fallback = NONE;
    }
    for (size_t element = 0; element < packing->element_count; element++)
        if (search->elements[element].fallback != NONE)
            packing->sets[search->elements[element].fallback].chosen = true;
}

static ftct_status search_all(Search *search)
{
    Packing *packing = search->packing;
    FTCT_TRY(ALLOCATE(search->elements, packing->element_count));
    FTCT_TRY(ALLOCATE(search->order, packing->element_count));
    discount_fallbacks(search);
    estimate_prices(search);
    const uint32_t count = order_elements(search);

    FTCT_TRY(reserve_states(search, &search->now, 1));
    search->now.count = 1;
    search->now.states[0] = (State){.choice = {NONE, NONE}};
    memset(search->now.words, 0, search->width * sizeof *search->now.words);
    for (uint32_t position = 0; position < count; position++) {
        const double affordable = (packing->effort - packing->work) / (count - position) /
                                  (double)(WORK_OF_A_STATE + 10 * search->width);
        FTCT_TRY(advance(search, position, (size_t)MAX(1, MIN(affordable, MOST_STATES))));
    }
    flag_choices(search);
    return FTCT_OK;
}

ftct_status set_packing_solve(Packing *packing)
{
    packing->work = 0;
    packing->optimal = true;
    Search search = {.packing = packing};
    const ftct_status status = search_all(&search);
    free(search.elements);
    free(search.order);
    free(search.now.states);
    free(search.now.words);
    free(search.next.states);
    free(search.next.words);
    free(search.slots);
    free(search.choices);
    return status;
}
