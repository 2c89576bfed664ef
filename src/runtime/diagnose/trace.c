#include "src/runtime/diagnose/trace.h"

#include "src/base/whole_file.h"

ftct_status trace_open(const Platform *platform, const Settings *settings)
{
    Journal *journal = &platform->graph->journal;
    journal->rank = platform->comm.rank;
    journal->origin = graph_clock();
    if (settings->trace)
        FTCT_TRY(page_open(&journal->trace));
    journal_name_rank(journal, platform->workers.count);
    return settings->graph ? page_open(&journal->drawing) : FTCT_OK;
}

void trace_end_round(const Platform *platform)
{
    graph_lock(platform->graph);
    const ftct_status status = page_close(&platform->graph->journal.drawing);
    graph_unlock(platform->graph);
    if (status != FTCT_OK)
        graph_fail(platform->graph, status);
}

static ftct_status write_page(Communicator *comm, Page *page, const char *path, const char *head,
                              const char *tail)
{
    WholeFile file = {0};
    ftct_status status = page_close(page);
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
        FTCT_TRY(write_page(&platform->comm, &journal->trace, settings->trace,
                            "{\"displayTimeUnit\":\"ms\",\"traceEvents\":[", "\n]}\n"));
    if (settings->graph)
        FTCT_TRY(write_page(&platform->comm, &journal->drawing, settings->graph,
                            "digraph round {\nrankdir=LR\nnode [shape=box]\n", "}\n"));
    return FTCT_OK;
}
