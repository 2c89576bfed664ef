#include "src/runtime/timeline.h"

#include "src/base/whole_file.h"
#include "src/runtime/run.h"

ftct_status timeline_open(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    Journal *journal = &run->graph->journal;
    journal->rank = run->group.rank;
    journal->origin = graph_clock();
    if (settings->trace)
        FTCT_TRY(page_open(&journal->trace));
    journal_name_rank(journal, run->crew.worker_count);
    return settings->graph ? page_open(&journal->drawing) : FTCT_OK;
}

void timeline_end_round(const ftct_run *run)
{
    graph_lock(run->graph);
    const ftct_status status = page_close(&run->graph->journal.drawing);
    graph_unlock(run->graph);
    if (status != FTCT_OK)
        graph_fail(run->graph, status);
}

static ftct_status write_page(Group *group, Page *page, const char *path, const char *head,
                              const char *tail)
{
    WholeFile file = {0};
    ftct_status status = page_close(page);
    if (status == FTCT_OK && group->rank == 0)
        status = whole_file_begin(&file, path);
    status = group_agree(group, status);
    if (file.stream)
        (void)fputs(head, file.stream);
    if (status == FTCT_OK)
        status = group_collect_text(group, page->text, file.stream);
    if (file.stream)
        (void)fputs(tail, file.stream);
    return group_agree(group, whole_file_end(&file, status, false));
}

ftct_status timeline_write(ftct_run *run)
{
    const Settings *settings = &run->plan.problem.settings;
    Journal *journal = &run->graph->journal;
    if (run->timeline_written)
        return FTCT_OK;
    run->timeline_written = true;
    if (settings->trace)
        FTCT_TRY(write_page(&run->group, &journal->trace, settings->trace,
                            "{\"displayTimeUnit\":\"ms\",\"traceEvents\":[", "\n]}\n"));
    if (settings->graph)
        FTCT_TRY(write_page(&run->group, &journal->drawing, settings->graph,
                            "digraph round {\nrankdir=LR\nnode [shape=box]\n", "}\n"));
    return FTCT_OK;
}
