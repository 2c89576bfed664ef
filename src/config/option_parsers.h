/* The parsers that the table of options names. */
#ifndef FTCT_OPTION_PARSERS_H
#define FTCT_OPTION_PARSERS_H

#include "src/config/option.h"

OptionParser option_text, option_integer, option_number, option_positive, option_choice;
OptionParser option_switch, option_levels, option_scheme, option_boundary, option_domain;
OptionParser option_basis, option_drop_layers, option_loss, option_flip, option_faults;
OptionParser option_integers, option_axes;

#endif
