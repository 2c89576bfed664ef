#include "src/launch/listener.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static const char loopback[] = "127.0.0.1", everywhere[] = "0.0.0.0";

/* On a port of the system's choice. */
static bool listen_at(const struct addrinfo *place, int *listening, char port[PORT_SIZE])
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    *listening = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    return *listening >= 0 && bind(*listening, place->ai_addr, place->ai_addrlen) == 0 &&
           listen(*listening, SOMAXCONN) == 0 &&
           getsockname(*listening, (struct sockaddr *)&bound, &size) == 0 &&
           getnameinfo((struct sockaddr *)&bound, size, NULL, 0, port, PORT_SIZE, NI_NUMERICSERV) ==
               0;
}

/* Ranks will know `address` as `name`. */
static ftct_status listen_on(const char *address, const char *name, int *listening,
                             Endpoint *endpoint)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *places = NULL;
    const int error = getaddrinfo(address, "0", &hints, &places);
    const char *cause = error ? gai_strerror(error) : NULL;
    if (!error) {
        if (!listen_at(places, listening, endpoint->port))
            cause = strerror(errno);
        freeaddrinfo(places);
    }
    if (cause)
        return ftct_fail(FTCT_BAD_INPUT, "cannot listen on %s: %s; --address must be this host's",
                         address, cause);
    (void)snprintf(endpoint->host, sizeof endpoint->host, "%s", name);
    return FTCT_OK;
}

ftct_status listener_open(Listener *listener, const char *address, bool other_hosts,
                          Invitation *invitation)
{
    *listener = (Listener){{-1, -1}};
    ftct_status status =
        listen_on(loopback, loopback, &listener->sockets[0], &invitation->loopback);
    if (status == FTCT_OK && (address || other_hosts))
        status = listen_on(address ? address : everywhere,
                           address ? address : invitation->supervisor_host, &listener->sockets[1],
                           &invitation->network);
    if (status != FTCT_OK)
        listener_close(listener);
    return status;
}

void listener_close(Listener *listener)
{
    for (int i = 0; i < LISTENER_SOCKETS; i++)
        if (listener->sockets[i] >= 0)
            (void)close(listener->sockets[i]);
    *listener = (Listener){{-1, -1}};
}

int listener_accept(const Listener *listener, char peer[ADDRESS_SIZE])
{
    for (int i = 0; i < LISTENER_SOCKETS && listener->sockets[i] >= 0; i++) {
        struct sockaddr_storage address;
        socklen_t size = sizeof address;
        const int connection = accept4(listener->sockets[i], (struct sockaddr *)&address, &size,
                                       SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (connection < 0)
            continue;
        if (i == 0 || getnameinfo((struct sockaddr *)&address, size, peer, ADDRESS_SIZE, NULL, 0,
                                  NI_NUMERICHOST) != 0)
            peer[0] = '\0';
        protocol_tune(connection);
        return connection;
    }
    return -1;
}
