#include "src/runtime/diagnose/trace.h"

#include "src/base/whole_file.h"

ftct_status trace_open(const Platform *platform, const Settings *settings)
{
    Journal *journal = &platform->graph->journal;
    if (settings->trace)
        FTCT_TRY(journal_begin_trace(journal, platform->workers.count, graph_clock()));
    return settings->graph ? journal_begin_drawing(journal) : FTCT_OK;
}

static ftct_status end_drawing(Graph *graph)
{
    graph_lock(graph);
    const ftct_status status = journal_end_drawing(&graph->journal);
    graph_unlock(graph);
    return status;
}

void trace_end_round(const Platform *platform)
{
    const ftct_status status = end_drawing(platform->graph);
    if (status != FTCT_OK)
        graph_fail(platform->graph, status);
}

static ftct_status write_page(Communicator *comm, ftct_status status, const Page *page,
                              const char *path, const char *head, const char *tail)
{
    WholeFile file = {0};
    if (status == FTCT_OK && comm->rank == 0)
        status = whole_file_begin(&file, path);
    status = comm_agree(comm, status);
    if (file.stream)
        (void)fputs(head, file.stream);
    if (status == FTCT_OK)
        status = comm_collect_text(comm, page->text, file.stream);
    if (file.stream)
        (void)fputs(tail, file.stream);
    return comm_agree(comm, whole_file_end(&file, status, false));
}

ftct_status trace_write(Platform *platform, const Settings *settings)
{
    Journal *journal = &platform->graph->journal;
    if (settings->trace)
        FTCT_TRY(write_page(&platform->comm, journal_end_trace(journal), &journal->trace,
                            settings->trace, "{\"displayTimeUnit\":\"ms\",\"traceEvents\":[",
                            "\n]}\n"));
    if (settings->graph)
        FTCT_TRY(write_page(&platform->comm, end_drawing(platform->graph), &journal->drawing,
                            settings->graph, "digraph round {\nrankdir=LR\nnode [shape=box]\n",
                            "}\n"));
    return FTCT_OK;
}
