#include "src/launch/protocol.h"

#include <jansson.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>

#include "src/base/base.h"
#include "src/base/whole_file.h"

enum { PROTOCOL_VERSION = 2 };

/* The version, and then the members of an Invitation. */
#define INVITATION_FORMAT "[i s i i i f s [s s] [s s]]"

ftct_status invitation_write(const Invitation *invitation, const char *path)
{
    WholeFile file;
    FTCT_TRY(whole_file_begin(&file, path));
    json_t *json =
        json_pack(INVITATION_FORMAT, PROTOCOL_VERSION, invitation->token, invitation->job_number,
                  invitation->ranks, invitation->ranks_lost, invitation->timeout,
                  invitation->supervisor_host, invitation->loopback.host, invitation->loopback.port,
                  invitation->network.host, invitation->network.port);
    ftct_status status = FTCT_OK;
    if (!json || json_dumpf(json, file.stream, 0) != 0)
        status = ftct_fail(FTCT_IO_ERROR, "cannot write %s; choose another --scratch", path);
    json_decref(json);
    return whole_file_end(&file, status, false);
}

#define COPY_TEXT(array, text) (void)snprintf((array), sizeof(array), "%s", (text))

ftct_status invitation_read(Invitation *invitation, const char *path)
{
    json_error_t error;
    json_t *json = json_load_file(path, 0, &error);
    if (!json)
        return ftct_fail(FTCT_BAD_INPUT,
                         "this rank cannot read %s; give ftct launch a --scratch directory that "
                         "every host sees",
                         path);
    int version = 0;
    const char *token = NULL, *supervisor = NULL, *hosts[2] = {0}, *ports[2] = {0};
    const bool known =
        json_unpack(json, INVITATION_FORMAT, &version, &token, &invitation->job_number,
                    &invitation->ranks, &invitation->ranks_lost, &invitation->timeout, &supervisor,
                    &hosts[0], &ports[0], &hosts[1], &ports[1]) == 0 &&
        version == PROTOCOL_VERSION;
    if (known) {
        COPY_TEXT(invitation->token, token);
        COPY_TEXT(invitation->supervisor_host, supervisor);
        COPY_TEXT(invitation->loopback.host, hosts[0]);
        COPY_TEXT(invitation->loopback.port, ports[0]);
        COPY_TEXT(invitation->network.host, hosts[1]);
        COPY_TEXT(invitation->network.port, ports[1]);
    }
    json_decref(json);
    return known ? FTCT_OK
                 : ftct_fail(FTCT_BAD_INPUT, "ftct launch is of another release than this "
                                             "program's library; use the same for both");
}

RankName protocol_rank_name(int job_number, const char *rank)
{
    RankName name;
    (void)snprintf(name.text, sizeof name.text, "%d-%s", job_number, rank);
    return name;
}

void protocol_send(int socket, const void *message, size_t size)
{
    (void)send(socket, message, size, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void protocol_tune(int socket)
{
    const int on = 1;
    (void)setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on); /* only saves time */
}

double protocol_waking_seconds(double *last, double most)
{
    const double before = *last;
    *last = seconds_now();
    return MIN(*last - before, most);
}
