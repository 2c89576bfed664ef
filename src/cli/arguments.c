#include "src/cli/arguments.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"

enum { OPERAND = 1, FIRST_LONG = 256, MOST_FLAGS = 128, HELP_COLUMN = 28, HELP_WIDTH = 80 };

/* Every flag that a command takes: the library's options, its own, and --help. */
typedef struct {
    size_t count;
    Flag flags[MOST_FLAGS]; /* an option of the library has no `value` */
    const char *groups[MOST_FLAGS];
    const char *help; /* set by --help */
} FlagSet;

static void add_flag(FlagSet *set, const char *group, Flag flag)
{
    if (set->count < MOST_FLAGS) {
        set->groups[set->count] = group;
        set->flags[set->count++] = flag;
    }
}

static bool has_flag(const Flag *flags, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(flags[i].name, name) == 0)
            return true;
    return false;
}

static void collect_flags(const Command *command, FlagSet *set)
{
    set->count = 0;
    set->help = NULL;
    for (size_t i = 0; i < command->flag_count; i++)
        add_flag(set, "Options", command->flags[i]);
    add_flag(set, "Options", (Flag){"help", 'h', NULL, "show this help", &set->help});
    const char *group = NULL;
    Flag flag = {0};
    for (size_t i = 0; command->takes_options &&
                       ftct_options_describe(i, &group, &flag.name, &flag.argument, &flag.help);
         i++)
        if (!has_flag(set->flags, set->count, flag.name))
            add_flag(set, group, flag);
}

/* The flags in getopt's form. */
typedef struct {
    char letters[2 * MOST_FLAGS + 3];
    struct option names[MOST_FLAGS + 1];
} GetoptTables;

static void fill_tables(const FlagSet *set, GetoptTables *tables)
{
    *tables = (GetoptTables){.letters = "-:"}; /* operands in order; no messages */
    char *letter = tables->letters + strlen(tables->letters);
    for (size_t i = 0; i < set->count; i++) {
        const Flag *flag = &set->flags[i];
        tables->names[i] =
            (struct option){flag->name, flag->argument ? required_argument : no_argument, NULL,
                            FIRST_LONG + (int)i};
        if (flag->letter)
            *letter++ = flag->letter;
        if (flag->letter && flag->argument)
            *letter++ = ':';
    }
}

/* An option of the library, kept until the parameter file has been read. */
typedef struct {
    const char *name, *value;
} Assignment;

typedef struct {
    const Command *command;
    const char *name; /* of the command */
    FlagSet set;
    Assignment *assignments;
    size_t assignment_count;
    Arguments *arguments;
} Reader;

typedef struct {
    char text[64];
} FlagName;

static FlagName name_in(const char *word)
{
    FlagName name;
    word += word[1] == '-' ? 2 : 1;
    (void)snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(word, "="), word);
    return name;
}

static ftct_status refuse_unknown(const Reader *reader, const char *word)
{
    const FlagName name = name_in(word);
    const char *dashes = word[1] == '-' ? "--" : "-";
    Suggestion suggestion = {.word = name.text};
    for (size_t i = 0; i < reader->set.count; i++)
        suggestion_offer_loosely(&suggestion, reader->set.flags[i].name);
    if (suggestion.best && name.text[1])
        return ftct_fail(FTCT_BAD_INPUT, "unknown flag %s%s; did you mean --%s?", dashes, name.text,
                         suggestion.best);
    return ftct_fail(FTCT_BAD_INPUT, "unknown flag %s%s; `ftct %s --help` lists the flags", dashes,
                     name.text, reader->name);
}

static const Flag *flag_for(const FlagSet *set, int code)
{
    if (code >= FIRST_LONG)
        return &set->flags[code - FIRST_LONG];
    for (size_t i = 0; i < set->count && code; i++)
        if (set->flags[i].letter == code)
            return &set->flags[i];
    return NULL;
}

static ftct_status take_operand(const Reader *reader, const char *word)
{
    if (reader->arguments->file)
        return ftct_fail(FTCT_BAD_INPUT,
                         "unexpected argument '%s' after '%s'; write lists without spaces, as in "
                         "3,2,4, and see `ftct %s --help`",
                         word, reader->arguments->file, reader->name);
    reader->arguments->file = word;
    return FTCT_OK;
}

/* Acts on what getopt made of `word`. `next` is the word after it, or NULL. */
static ftct_status take_flag(Reader *reader, int code, const char *word, const char *next)
{
    const Flag *flag = flag_for(&reader->set, code == '?' || code == ':' ? optopt : code);
    /* getopt takes abbreviations, which a flag of a later release could make ambiguous. */
    if (!flag || (word[1] == '-' && strcmp(name_in(word).text, flag->name) != 0))
        return refuse_unknown(reader, word);
    if (code == '?')
        return ftct_fail(FTCT_BAD_INPUT, "--%s takes no value; give it alone", flag->name);
    if (code == ':' || (flag->argument && optarg == next && strncmp(next, "--", 2) == 0))
        return ftct_fail(FTCT_BAD_INPUT, "--%s needs a value; write --%s %s", flag->name,
                         flag->name, flag->argument);
    if (flag->value)
        *flag->value = flag->argument ? optarg : "";
    else
        reader->assignments[reader->assignment_count++] = (Assignment){flag->name, optarg};
    return FTCT_OK;
}

static ftct_status read_words(Reader *reader, int argc, char **argv)
{
    GetoptTables tables;
    fill_tables(&reader->set, &tables);
    optind = 0; /* start afresh */
    for (;;) {
        const int place = MAX(optind, 1);
        const int code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == -1)
            break;
        if (code == OPERAND && reader->command->takes_command) {
            optind = place; /* the command begins without "--" */
            break;
        }
        const ftct_status status =
            code == OPERAND
                ? take_operand(reader, optarg)
                : take_flag(reader, code, argv[place], place + 1 < argc ? argv[place + 1] : "");
        if (!reader->set.help) /* after it, the words serve only to find a solver */
            FTCT_TRY(status);
    }
    reader->arguments->help = reader->set.help != NULL;
    if (reader->command->takes_command)
        reader->arguments->rest = argv + optind;
    else
        for (int i = optind; i < argc && !reader->set.help; i++)
            FTCT_TRY(take_operand(reader, argv[i]));
    return FTCT_OK;
}

static ftct_status make_options(const Reader *reader)
{
    Arguments *arguments = reader->arguments;
    FTCT_TRY(ftct_options_create(&arguments->options));
    if (arguments->file)
        FTCT_TRY(ftct_options_read(arguments->options, arguments->file));
    for (size_t i = 0; i < reader->assignment_count; i++)
        FTCT_TRY(ftct_options_set(arguments->options, reader->assignments[i].name,
                                  reader->assignments[i].value));
    return FTCT_OK;
}

ftct_status read_arguments(const Command *command, int argc, char **argv, Arguments *arguments)
{
    *arguments = (Arguments){0};
    Reader reader = {.command = command, .name = argv[0], .arguments = arguments};
    collect_flags(command, &reader.set);
    FTCT_TRY(ALLOCATE(reader.assignments, (size_t)argc));
    ftct_status status = read_words(&reader, argc, argv);
    if (status == FTCT_OK && command->takes_options)
        status = make_options(&reader);
    free(reader.assignments);
    if (status != FTCT_OK) {
        ftct_options_free(arguments->options);
        arguments->options = NULL;
    }
    return arguments->help ? FTCT_OK : status;
}

static void print_flag(const Flag *flag)
{
    int column = flag->letter ? printf("  -%c, ", flag->letter) : printf("  ");
    column += printf("--%s%s%s", flag->name, flag->argument ? " " : "",
                     flag->argument ? flag->argument : "");
    if (column >= HELP_COLUMN)
        column = HELP_WIDTH; /* the help starts on the next line */
    for (const char *word = flag->help; *word; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        if (column + 1 + length > HELP_WIDTH)
            column = printf("\n") - 1;
        column += printf("%*s%.*s", MAX(HELP_COLUMN + 1 - column, 1), "", length, word);
        word += length;
    }
    printf("\n");
}

static void print_paragraph(const char *heading, const char *text)
{
    if (text && *text)
        printf("\n%s%s%s", heading, text, text[strlen(text) - 1] == '\n' ? "" : "\n");
}

void print_help(const Command *command)
{
    FlagSet set;
    collect_flags(command, &set);
    printf("Usage: ftct %s\n", command->usage);
    print_paragraph("", command->summary);
    for (size_t i = 0; i < set.count; i++) {
        if (i == 0 || strcmp(set.groups[i], set.groups[i - 1]) != 0)
            printf("\n%s:\n", set.groups[i]);
        print_flag(&set.flags[i]);
    }
    print_paragraph("Examples:\n", command->examples);
}

/* Those options that `after` has, and `before` has not. */
static void print_proposals(const ftct_options *before, const ftct_options *after)
{
    const char *heading = "\nThe problem that it proposes:\n";
    const char *group = NULL;
    Flag flag = {0};
    for (size_t i = 0; ftct_options_describe(i, &group, &flag.name, &flag.argument, &flag.help);
         i++) {
        const char *value = ftct_options_get(after, flag.name);
        if (value && !ftct_options_get(before, flag.name)) {
            printf("%s  --%s %s\n", heading, flag.name, value);
            heading = "";
        }
    }
}

/* A solver has no list of its parameters, but shows them by asking for them. */
static ftct_status print_solver_help(const ftct_options *options, ftct_options **loaded)
{
    FTCT_TRY(ftct_options_copy(options, loaded));
    ftct_solver *solver = NULL;
    const Failure outcome = failure_keep(ftct_solver_load(*loaded, &solver));
    ftct_solver_free(solver);
    const char *name = NULL;
    const char *value = NULL;
    size_t count = 0;
    printf("\nThe parameters of the solver %s:\n", ftct_options_get(options, "solver"));
    for (; ftct_options_parameter(*loaded, count, &name, &value); count++)
        printf("  --param %s=%s\n", name, value);
    if (count == 0)
        printf("  %s\n", outcome.status == FTCT_OK ? "none" : "unknown");
    print_proposals(options, *loaded);
    return failure_raise(&outcome);
}

void print_help_with_solver(const Command *command, const ftct_options *options)
{
    print_help(command);
    ftct_options *loaded = NULL;
    if (options && ftct_options_get(options, "solver") &&
        print_solver_help(options, &loaded) != FTCT_OK)
        (void)fprintf(stderr, "ftct: %s\n", ftct_message());
    ftct_options_free(loaded);
}

void print_option_notes(ftct_options *options)
{
    const char *note = NULL;
    for (size_t i = 0; (note = ftct_options_note(options, i)); i++)
        (void)fprintf(stderr, "ftct: %s\n", note);
}

void print_ignored(ftct_options *options)
{
    const char *keys = ftct_options_ignored(options);
    if (keys)
        (void)fprintf(stderr, "ftct: keys ignored, as they do not apply here: %s\n", keys);
}

int exit_status(ftct_status status, bool speaks)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == FTCT_OK) {
        status =
            ftct_fail(FTCT_IO_ERROR, "cannot write to standard output: %s; check where it leads",
                      strerror(errno));
        speaks = true;
    }
    if (status == FTCT_OK)
        return EXIT_DONE;
    if (speaks)
        (void)fprintf(stderr, "ftct: %s\n", ftct_message());
    return status == FTCT_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}
