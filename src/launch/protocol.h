/* What passes between the supervisor of a launch and its ranks. The supervisor leaves an invitation
 * in the scratch directory. A rank reads it, connects by TCP and sends a Hello; from then on,
 * reports go one way and directives the other. */
#ifndef FTCT_PROTOCOL_H
#define FTCT_PROTOCOL_H

#include "src/launch/origin.h"

/* Holds the invitation's path. The token stays off the command line, which anyone can read. */
#define LINK_VARIABLE "FTCT_LINK"

enum {
    TOKEN_SIZE = 33,
    HOST_NAME_SIZE = 256,
    PORT_SIZE = 8,
    RANK_TEXT_SIZE = 12,
    BEATS_PER_TIMEOUT = 8
};

typedef struct {
    char host[HOST_NAME_SIZE];
    char port[PORT_SIZE]; /* empty if nothing listens */
} Endpoint;

typedef struct {
    char token[TOKEN_SIZE]; /* of this job alone */
    int job_number, ranks, ranks_lost;
    double timeout;
    char supervisor_host[HOST_NAME_SIZE];
    Endpoint loopback, network; /* for ranks on the supervisor's host, and on others */
} Invitation;

ftct_status invitation_write(const Invitation *invitation, const char *path);
ftct_status invitation_read(Invitation *invitation, const char *path);

/* Marker files in the scratch directory: MESSAGE_SIZE bytes on how to resume, for when no rank
 * lives to say it; and an empty one for each rank that died and left survivors, by job and rank. */
#define ADVICE_MARKER "advice"
#define DEATH_MARKER "dead-"

typedef struct {
    char text[32];
} RankName;
RankName protocol_rank_name(int job_number, const char *rank);

/* Messages are made of bytes, so that hosts need not agree on byte order or padding. */
typedef struct {
    char token[TOKEN_SIZE];
    char rank[RANK_TEXT_SIZE]; /* as the launcher numbers it, or else the process */
    char host[HOST_NAME_SIZE];
    unsigned char launcher; /* a LauncherKind */
} Hello;

/* How far a rank has come, in order. It skips the stages of MPI unless the library starts MPI. */
typedef enum { STAGE_LOADED, STAGE_MPI_INIT, STAGE_WORKING, STAGE_MPI_FINALIZE, STAGE_DONE } Stage;

typedef enum {
    REPORT_BEAT,     /* the value says whether the rank is busy */
    REPORT_PROGRESS, /* a new checkpoint is safe */
    REPORT_DRAINED,  /* the rank has nothing more to save */
    REPORT_STAGE,    /* the value is a Stage */
    REPORT_ABANDON,  /* the rank has failed, and cannot tell the others */
    REPORT_EXIT      /* the value is the program's exit status */
} ReportKind;

typedef struct {
    unsigned char kind, value;
} Report;

typedef enum {
    DIRECTIVE_BEAT,
    DIRECTIVE_DEATH, /* of a rank; it comes before the drain that it causes */
    DIRECTIVE_DRAIN,
    DIRECTIVE_STOP,
    DIRECTIVE_LEAVE
} DirectiveKind;

typedef struct {
    unsigned char kind;
    char rank[RANK_TEXT_SIZE]; /* of a death, as in that rank's Hello */
} Directive;

/* Never blocks. A message that cannot be sent is dropped, and the other side notices the silence.
 */
void protocol_send(int socket, const void *message, size_t size);

/* Has small messages sent at once. */
void protocol_tune(int socket);

/* The seconds since `*last`, which moves on to now, but at most `most`. Timeouts count these, so
 * that a job that was suspended as a whole does not wake to find everyone dead. */
double protocol_waking_seconds(double *last, double most);

#endif
