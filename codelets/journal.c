#include "codelets/journal.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

static ftct_status no_room(void)
{
    return ftct_fail(FTCT_NO_MEMORY, "out of memory for the record of tasks; trace a shorter run");
}

static ftct_status page_open(Page *page)
{
    page->stream = open_memstream(&page->text, &page->size);
    return page->stream ? FTCT_OK : no_room();
}

/* Leaves the text. */
static ftct_status page_close(Page *page)
{
    if (!page->stream)
        return FTCT_OK;
    const bool cut = ferror(page->stream);
    const bool closed = fclose(page->stream) == 0;
    page->stream = NULL;
    return closed && !cut ? FTCT_OK : no_room();
}

FTCT_PRINTF(2, 3) static void page_print(Page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (page->stream)
        (void)vfprintf(page->stream, format, arguments); /* page_close reports a failure */
    va_end(arguments);
}

static void page_clear(Page *page)
{
    if (page->stream)
        (void)fclose(page->stream);
    free(page->text); // NOLINT(clang-analyzer-unix.Malloc): it misses the next line's NULL
    *page = (Page){0};
}

static void clear_traces(Journal *journal)
{
    for (int worker = 0; worker < journal->trace_count; worker++)
        page_clear(&journal->traces[worker]);
    free(journal->traces);
    journal->traces = NULL;
    journal->trace_count = 0;
}

void journal_clear(Journal *journal)
{
    clear_traces(journal);
    page_clear(&journal->trace);
    page_clear(&journal->drawing);
}

ftct_status journal_begin_trace(Journal *journal, int worker_count, double now)
{
    const int rank = journal->rank;
    journal->origin = now;
    FTCT_TRY(page_open(&journal->trace));
    page_print(&journal->trace,
               "%s\n{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":%d,\"tid\":0,"
               "\"args\":{\"name\":\"rank %d\"}}",
               rank > 0 ? "," : "", rank, rank);
    journal->traces = calloc((size_t)worker_count, sizeof *journal->traces);
    if (!journal->traces)
        return no_room();
    journal->trace_count = worker_count;
    for (int worker = 0; worker < worker_count; worker++) {
        FTCT_TRY(page_open(&journal->traces[worker]));
        page_print(&journal->traces[worker],
                   ",\n{\"ph\":\"M\",\"name\":\"thread_name\",\"pid\":%d,\"tid\":%d,"
                   "\"args\":{\"name\":\"worker %d\"}}",
                   rank, worker, worker);
    }
    return FTCT_OK;
}

ftct_status journal_end_trace(Journal *journal)
{
    ftct_status status = FTCT_OK;
    for (int worker = 0; status == FTCT_OK && worker < journal->trace_count; worker++) {
        Page *page = &journal->traces[worker];
        status = page_close(page);
        if (status == FTCT_OK)
            (void)fwrite(page->text, 1, page->size, journal->trace.stream); /* page_close checks */
        page_clear(page);
    }
    clear_traces(journal);
    return status == FTCT_OK ? page_close(&journal->trace) : status;
}

ftct_status journal_begin_drawing(Journal *journal)
{
    FTCT_TRY(page_open(&journal->drawing));
    journal->draws = true;
    return FTCT_OK;
}

ftct_status journal_end_drawing(Journal *journal)
{
    journal->draws = false;
    return page_close(&journal->drawing);
}

void journal_event(Journal *journal, const Event *event)
{
    /* Microseconds, printed from integers so that no locale can change the decimal point. */
    const lldiv_t start = lldiv(llround((event->start - journal->origin) * 1e9), 1000);
    const lldiv_t length = lldiv(llround((event->end - event->start) * 1e9), 1000);
    page_print(&journal->traces[event->worker],
               ",\n{\"ph\":\"X\",\"name\":\"%s%s\",\"cat\":\"%s\",\"pid\":%d,\"tid\":%d,"
               "\"ts\":%lld.%03lld,\"dur\":%lld.%03lld,\"args\":{\"data\":\"%s\",\"round\":%" PRId64
               ",\"attempt\":%d,\"failed\":%s}}",
               event->name, event->failed ? " (failed)" : (event->attempt > 1 ? " (retry)" : ""),
               event->name, journal->rank, event->worker, start.quot, start.rem, length.quot,
               length.rem, event->label, event->round, event->attempt,
               event->failed ? "true" : "false");
}

int64_t journal_node(Journal *journal, const char *name, const char *label)
{
    const int64_t node = ++journal->node_count;
    page_print(&journal->drawing,
               "subgraph cluster_%d { label=\"rank %d\"; t%d_%" PRId64 " [label=\"%s\\n%s\"] }\n",
               journal->rank, journal->rank, journal->rank, node, name, label);
    return node;
}

void journal_edge(Journal *journal, int64_t from, int64_t to)
{
    if (from > 0)
        page_print(&journal->drawing, "t%d_%" PRId64 " -> t%d_%" PRId64 "\n", journal->rank, from,
                   journal->rank, to);
}

void journal_message(Journal *journal, int64_t node, bool sends, int peer, int64_t tag)
{
    const int rank = journal->rank;
    page_print(&journal->drawing, "m%d_%d_%" PRId64 " [shape=point]\n", sends ? rank : peer,
               sends ? peer : rank, tag);
    if (sends)
        page_print(&journal->drawing, "t%d_%" PRId64 " -> m%d_%d_%" PRId64 " [style=dashed]\n",
                   rank, node, rank, peer, tag);
    else
        page_print(&journal->drawing, "m%d_%d_%" PRId64 " -> t%d_%" PRId64 " [style=dashed]\n",
                   peer, rank, tag, rank, node);
}
