/* Where the supervisor waits for its ranks to connect. */
#ifndef FTCT_LISTENER_H
#define FTCT_LISTENER_H

#include "src/launch/protocol.h"

enum { LISTENER_SOCKETS = 2, ADDRESS_SIZE = 64 };

typedef struct {
    int sockets[LISTENER_SOCKETS]; /* -1 where unused */
} Listener;

/* Listens on loopback; also on `address` unless it is NULL, or else everywhere if the job may use
 * `other_hosts`. Fills in the invitation's endpoints. */
ftct_status listener_open(Listener *listener, const char *address, bool other_hosts,
                          Invitation *invitation);
void listener_close(Listener *listener);

/* A connection that was waiting, or -1. `peer` receives its address, or "" for loopback. */
int listener_accept(const Listener *listener, char peer[ADDRESS_SIZE]);

#endif
