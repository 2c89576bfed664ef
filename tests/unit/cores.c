#include "src/runtime/platform/cores.h"
#include "tests/unit/unit.h"

/* Ranks compare these numbers, so they must not start at 0 in every cpuset. */
static void cores_keep_their_numbers_in_a_cpuset(void)
{
    static const char host[] =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE topology SYSTEM \"hwloc2.dtd\">\n"
        "<topology version=\"2.0\">\n"
#define SETS(cpus) \
    "cpuset=\"" cpus "\" complete_cpuset=\"" cpus "\" nodeset=\"0x1\" complete_nodeset=\"0x1\""
        "<object type=\"Machine\" " SETS(
            "0x3") " allowed_cpuset=\"0x2\" allowed_nodeset=\"0x1\">\n"
                   "<object type=\"NUMANode\" os_index=\"0\" " SETS(
                       "0x3") "/>\n"
                              "<object type=\"PU\" os_index=\"0\" " SETS(
                                  "0x1") "/>\n"
                                         "<object type=\"PU\" os_index=\"1\" " SETS(
                                             "0x2") "/>\n"
                                                    "</object>\n</topology>\n";
    unit_write_file("host.xml", host, sizeof host - 1);
    REQUIRE(setenv("HWLOC_XMLFILE", "host.xml", 1) == 0);
    static Cores cores;
    REQUIRE_OK(cores_claim(&(HostRanks){.communicator = MPI_COMM_NULL, .size = 1}, (CoreRequest){0},
                           &cores));
    CU_ASSERT(cores.count == 1 && cores.numbers[0] == 1);
    cores_release(&cores);
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(cores_keep_their_numbers_in_a_cpuset)};
    return unit_run("cores", tests, COUNT_OF(tests));
}
