/* What the keys of a parameter file mean: ours, and DisCoTec's. */
#include <stdio.h>
#include <string.h>

#include "src/base/names.h"
#include "src/config/options.h"
#include "src/io/text/ini_file.h"
#include "src/io/text/text_file.h"

enum { PARAMETER_FILE_LIMIT = 1000 * 1000, MOST_KEYS = 2000 };

typedef enum { SECTION_UNKNOWN, SECTION_OURS, SECTION_DISCOTEC, SECTION_PARAMETERS } SectionKind;

/* An option may stand in any of these, but in those of the parameters. */
static const struct {
    const char *name;
    SectionKind kind;
} sections[] = {
    {"", SECTION_OURS},
    {"ftct", SECTION_OURS},
    {"run", SECTION_OURS},
    {"scheme", SECTION_OURS},
    {"problem", SECTION_OURS},
    {"recovery", SECTION_OURS},
    {"faults", SECTION_OURS},
    {"resources", SECTION_OURS},
    {"output", SECTION_OURS},
    {"parameters", SECTION_PARAMETERS},
    {"solver", SECTION_PARAMETERS},
    {"ct", SECTION_DISCOTEC},
    {"application", SECTION_DISCOTEC},
    {"manager", SECTION_DISCOTEC},
    {"preproc", SECTION_DISCOTEC},
    {"thirdLevel", SECTION_DISCOTEC},
    {"subspace", SECTION_DISCOTEC},
    {"io", SECTION_DISCOTEC},
};

/* DisCoTec's names for our options. */
static const struct {
    const char *key;
    OptionId id;
} synonyms[] = {
    {"ncombi", OPTION_COMBINATIONS},
    {"ctscheme", OPTION_SCHEME},
    {"otherctscheme", OPTION_SCHEME},
    {"thirdctscheme", OPTION_SCHEME},
};

/* Its keys that change the answer, unless all their values lie in a harmless range. */
static const struct {
    const char *key;
    int64_t least, most;
} lacking_keys[] = {
    {"reduceCombinationDimsLmin", 0, 0},
    {"reduceCombinationDimsLmax", 0, 1}, /* 1 leaves out only what no two grids share */
    {"checkpoint_restart", 0, 0},
};

/* Its keys about processes, output, and the codes that it drives. */
static const char *const foreign_keys[] = {
    "basename",
    "brokerOnSameSystem",
    "checkpointFrequency",
    "chunkSize",
    "combitime",
    "executable",
    "extraSparseGrid",
    "fg_file_path",
    "fg_file_path2",
    "fractionsOfScheme",
    "GENE_local",
    "GENE_nonlinear",
    "global_rank_faults",
    "haveDiagnosticsTask",
    "host",
    "iteration_faults",
    "kymin",
    "leval",
    "leval2",
    "lx",
    "mcerror",
    "mpi",
    "name_diagnostics",
    "name_diagnostics_phi",
    "ngroup",
    "nprocs",
    "num_faults",
    "numberParts",
    "numspecies",
    "numSystems",
    "p",
    "port",
    "readspaces",
    "shat",
    "sshCommand",
    "startscript",
    "systemNumber",
};

typedef struct {
    ftct_options *options;
    const char *path;
    size_t key_count;
    bool is_discotecs;
    char what[MESSAGE_SIZE / 2]; /* the current key, with its place */
} Reading;

static SectionKind section_kind(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (names_equal(name, sections[i].name))
            return sections[i].kind;
    return SECTION_UNKNOWN;
}

static OptionId option_for(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (names_equal(key, synonyms[i].key))
            return synonyms[i].id;
    return option_named(key + strspn(key, "-"));
}

static bool is_foreign(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(foreign_keys); i++)
        if (names_equal(key, foreign_keys[i]))
            return true;
    return false;
}

static const char *nearest_key(const char *key)
{
    Suggestion suggestion = {.word = key};
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        suggestion_offer(&suggestion, synonyms[i].key);
    for (size_t id = OPTION_COUNT; id-- > 0;) /* "nsteps" before "steps" */
        suggestion_offer(&suggestion, option_table[id].name);
    for (size_t i = 0; i < COUNT_OF(lacking_keys); i++)
        suggestion_offer(&suggestion, lacking_keys[i].key);
    for (size_t i = 0; i < COUNT_OF(foreign_keys); i++)
        suggestion_offer(&suggestion, foreign_keys[i]);
    return suggestion.best;
}

/* Adds an entry, unless the file has given another value for the same thing. */
static ftct_status add_once(Reading *reading, OptionId id, const char *text, bool optional)
{
    ftct_options *options = reading->options;
    const Origin origin = {.layer = options->layer, .in_file = true, .optional = optional};
    FTCT_TRY(options_add(options, id, reading->what, text, origin));
    const Entry *added = &options->entries[options->entry_count - 1];
    if (option_table[id].collects && !added->parameter)
        return FTCT_OK;
    for (const Entry *entry = options->entries; entry < added; entry++) {
        const bool same = added->parameter && entry->parameter
                              ? names_equal(entry->parameter, added->parameter)
                              : entry->id == id;
        if (same && entry->origin.layer == origin.layer && strcmp(entry->text, text) != 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s is given twice, with different values (first at %s); keep one",
                             reading->what, entry->what);
    }
    return FTCT_OK;
}

static bool is_relative_path(OptionId id, const char *value)
{
    const bool is_plugin = id == OPTION_SOLVER && names_a_plugin(value);
    return (option_table[id].is_path || is_plugin) && *value && *value != '/';
}

/* Where no free text can stand, a comment needs no space before it. A semicolon starts one unless
 * more of a list follows. */
static size_t length_without_comment(OptionId id, const IniPair *pair)
{
    const char *value = pair->value;
    if (pair->quoted || option_table[id].is_path || id == OPTION_PARAM)
        return strlen(value);
    const size_t length = strcspn(value, "#");
    for (size_t i = 0; i < length && id != OPTION_BOUNDARY && id != OPTION_PASSIVE_AXES; i++) {
        const char *next = value + i + 1;
        if (value[i] == ';' && strspn(next + strspn(next, " \t"), "0123456789+-.") == 0)
            return i;
    }
    return length;
}

static ftct_status take_option(Reading *reading, OptionId id, const IniPair *pair)
{
    if (id == OPTION_SCHEME && !*pair->value)
        return FTCT_OK; /* DisCoTec's way to say that there is none */
    const char *slash = strrchr(reading->path, '/');
    const char *folder = slash ? reading->path : "./";
    int folder_length = 0;
    if (is_relative_path(id, pair->value) && (slash || id == OPTION_SOLVER))
        folder_length = slash ? (int)(slash - folder) + 1 : (int)strlen(folder);
    char *text = NULL;
    FTCT_TRY(format_text(&text, "%.*s%.*s", folder_length, folder,
                         (int)length_without_comment(id, pair), pair->value));
    const ftct_status status = add_once(reading, id, text, false);
    free(text);
    return status;
}

static ftct_status take_parameter(Reading *reading, const IniPair *pair, bool optional)
{
    char *text = NULL;
    FTCT_TRY(format_text(&text, "%s=%s", pair->key, pair->value));
    const ftct_status status = add_once(reading, OPTION_PARAM, text, optional);
    free(text);
    return status;
}

static void note_foreign(ftct_options *options, const char *key)
{
    const size_t length = strlen(key);
    for (const char *item = options->foreign; *item; item += strspn(item, ", ")) {
        const size_t item_length = strcspn(item, ",");
        if (item_length == length && strncmp(item, key, length) == 0)
            return;
        item += item_length;
    }
    list_append(options->foreign, sizeof options->foreign, key);
}

/* False if the key is none of the lacking ones. */
static bool take_lacking(Reading *reading, const IniPair *pair)
{
    size_t row = 0;
    while (row < COUNT_OF(lacking_keys) && !names_equal(pair->key, lacking_keys[row].key))
        row++;
    if (row == COUNT_OF(lacking_keys))
        return false;
    int64_t values[MAX_DIM];
    size_t count = 0;
    const char *value = names_equal(pair->value, "false") ? "0" : pair->value;
    const bool harmless =
        parse_integers(pair->key, value, lacking_keys[row].least, lacking_keys[row].most, MAX_DIM,
                       values, &count) == FTCT_OK;
    if (!harmless)
        list_append(reading->options->lacking, sizeof reading->options->lacking, reading->what);
    note_foreign(reading->options, pair->key);
    return true;
}

/* A section that we don't know is another program's, unless it looks meant for us. */
static ftct_status take_from_unknown_section(Reading *reading, const IniPair *pair)
{
    Suggestion suggestion = {.word = pair->section};
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (*sections[i].name)
            suggestion_offer(&suggestion, sections[i].name);
    if (suggestion.best)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s stands in the unknown section [%s]; did you mean [%s]?", reading->what,
                         pair->section, suggestion.best);
    if (option_for(pair->key) != OPTION_COUNT)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s stands in the unknown section [%s]; move it to [ftct], or remove it",
                         reading->what, pair->section);
    if (!take_lacking(reading, pair))
        note_foreign(reading->options, pair->key);
    return FTCT_OK;
}

static ftct_status take_other_key(Reading *reading, const IniPair *pair)
{
    if (take_lacking(reading, pair))
        return FTCT_OK;
    int64_t centres = 0;
    if (names_equal(pair->key, "numSystems") &&
        parse_integer(pair->key, pair->value, 1, INT32_MAX, &centres) == FTCT_OK)
        reading->options->centres = (int)centres;
    const char *meant = is_foreign(pair->key) ? NULL : nearest_key(pair->key);
    if (meant)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is an unknown key; did you mean '%s'? (A solver's own keys go under "
                         "[parameters])",
                         reading->what, meant);
    if (names_equal(pair->section, "application")) /* where DisCoTec's solvers have theirs */
        return take_parameter(reading, pair, true);
    note_foreign(reading->options, pair->key);
    return FTCT_OK;
}

static ftct_status take_pair(void *user, const IniPair *pair)
{
    Reading *reading = user;
    (void)snprintf(reading->what, sizeof reading->what, "%.800s, line %zu: %s",
                   text_file_name(reading->path), pair->line, pair->key);
    if (++reading->key_count > MOST_KEYS)
        return ftct_fail(FTCT_BAD_INPUT, "%s is past the limit of %d keys; give fewer",
                         reading->what, MOST_KEYS);
    reading->is_discotecs |= names_equal(pair->section, "ct");
    const SectionKind kind = section_kind(pair->section);
    const OptionId id = option_for(pair->key);
    if (kind == SECTION_UNKNOWN)
        return take_from_unknown_section(reading, pair);
    if (kind == SECTION_PARAMETERS && id != OPTION_SOLVER && id != OPTION_VELOCITY)
        return take_parameter(reading, pair, false);
    return id == OPTION_COUNT ? take_other_key(reading, pair) : take_option(reading, id, pair);
}

static ftct_status read_text(Reading *reading, const char *text)
{
    const char *name = text_file_name(reading->path);
    const char *start = text + strspn(text, " \t\n");
    if (*start == '{' || (*start == '[' && start[1 + strspn(start + 1, " \t\n")] == '{'))
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is JSON, not a parameter file; give a scheme as --scheme %s", name,
                         reading->path);
    FTCT_TRY(ini_read(name, text, take_pair, reading));
    if (reading->key_count == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is empty of keys; write lines such as level = 12, or give no file",
                         name);
    if (!reading->is_discotecs)
        return FTCT_OK;
    reading->options->is_discotecs = true;
    const Origin implied = {.layer = LAYER_PROPOSED, .built_in_only = true};
    FTCT_TRY(options_add(reading->options, OPTION_SOLVER, "DisCoTec's solver", "upwind", implied));
    return options_add(reading->options, OPTION_INITIAL, "DisCoTec's initial values", "gaussian",
                       implied);
}

ftct_status ftct_options_read(ftct_options *options, const char *path)
{
    char *text = NULL;
    FTCT_TRY(text_file_read(path, PARAMETER_FILE_LIMIT, &text));
    Reading reading = {.options = options, .path = path};
    options->layer++;
    const ftct_status status = read_text(&reading, text);
    options->layer++;
    free(text);
    return status;
}
