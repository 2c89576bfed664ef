/* What describes one option, and what its parser makes of a text. */
#ifndef FTCT_OPTION_H
#define FTCT_OPTION_H

#include "src/io/text/scheme_file.h"
#include "src/recovery/faults.h"

/* What becomes of a range of levels that is longer on some axes than on others. */
typedef enum { RANGE_ADAPTIVE, RANGE_CLASSICAL } RangeRule;

typedef struct {
    size_t axes; /* how many values a list has */
    union {
        int64_t integer; /* a choice too */
        double number;
        int64_t integers[MAX_DIM];
        double ends[MAX_DIM][2];
        FaultModel faults;
        PlannedLoss loss;
        PlannedFlip flip;
        GridList grids; /* owned */
    };
} OptionValue;

typedef struct Option Option;
typedef ftct_status OptionParser(const Option *option, const char *what, const char *text,
                                 OptionValue *value);

struct Option {
    const char *name;
    const char *group; /* NULL for an option that is no flag */
    const char *argument, *help;
    OptionParser *parse;
    int64_t least, most;        /* of integers; `least` of numbers too */
    const char *const *choices; /* ends with NULL */
    bool is_path;               /* in a parameter file it is relative to the file */
    bool is_parameter;          /* it sets a solver's parameter */
    bool collects;              /* it may be given many times */
};

#endif
