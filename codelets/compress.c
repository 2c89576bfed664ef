#include "codelets/compress.h"

#include <math.h>

#ifdef HAVE_ZFP
#include <zfp.h>
#endif

typedef struct {
    int64_t length;
    double tolerance;
} Arguments;

int64_t compress_packet_length(int64_t length)
{
    /* At worst, zfp spends 64 bits on a value and 15 on a block of four. */
    return length + length / 16 + 16;
}

#ifdef HAVE_ZFP

ftct_status compress_check(void)
{
    return FTCT_OK;
}

static ftct_status convert(const Arguments *own, double *values, double *packet, bool compressing)
{
    const size_t room = (size_t)(compress_packet_length(own->length) - 1) * sizeof *packet;
    bitstream *bits = stream_open(packet + 1, room);
    zfp_stream *stream = zfp_stream_open(bits);
    zfp_field *field = zfp_field_1d(values, zfp_type_double, (unsigned)own->length);
    size_t bytes = 0;
    if (bits && stream && field) {
        zfp_stream_set_accuracy(stream, own->tolerance);
        zfp_stream_rewind(stream);
        bytes = compressing ? zfp_compress(stream, field) : zfp_decompress(stream, field);
    }
    if (compressing)
        packet[0] = (double)bytes;
    zfp_field_free(field);
    zfp_stream_close(stream);
    stream_close(bits);
    return bytes > 0 ? FTCT_OK
                     : ftct_fail(FTCT_RUNTIME_ERROR, "zfp failed; run without --compress");
}

#else

ftct_status compress_check(void)
{
    return ftct_fail(FTCT_BAD_INPUT, "this build cannot compress; install zfp (libzfp-dev) and "
                                     "build again, or leave out --compress");
}

static ftct_status convert(const Arguments *own, double *values, double *packet, bool compressing)
{
    (void)own;
    (void)values;
    (void)packet;
    (void)compressing;
    return compress_check();
}

#endif

static ftct_status compress(const void *arguments, void *const *buffers, Workspace *workspace)
{
    (void)workspace;
    return convert(arguments, task_buffer(buffers, 1), task_buffer(buffers, 0), true);
}

static ftct_status decompress(const void *arguments, void *const *buffers, Workspace *workspace)
{
    (void)workspace;
    return convert(arguments, task_buffer(buffers, 0), task_buffer(buffers, 1), false);
}

static ftct_status round_off(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    const double step = own->tolerance;
    double *values = task_buffer(buffers, 0);
    (void)workspace;
    for (int64_t i = 0; i < own->length; i++)
        if (fabs(values[i]) < 0x1p52 * step) /* any larger one is a multiple already */
            values[i] = rint(values[i] / step) * step;
    return FTCT_OK;
}

static TaskType compress_type = TASK_TYPE(compress_type, TASK_COMPRESS, "compress", compress);
static TaskType expand_type = TASK_TYPE(expand_type, TASK_COMPRESS, "decompress", decompress);
static TaskType round_type = TASK_TYPE(round_type, TASK_COMPRESS, "round", round_off);

static void submit(const TaskOptions *options, TaskType *type, Data *to, Data *from,
                   Arguments arguments)
{
    task_submit(options, &(Call){.type = type,
                                 .work = (double)arguments.length,
                                 .arguments = &arguments,
                                 .argument_size = sizeof arguments,
                                 .output = to,
                                 .inputs = &from,
                                 .input_count = from ? 1 : 0});
}

void submit_compress(const TaskOptions *options, Data *packet, Data *bundle, double tolerance)
{
    submit(options, &compress_type, packet, bundle, (Arguments){bundle->length, tolerance});
}

void submit_decompress(const TaskOptions *options, Data *bundle, Data *packet, double tolerance)
{
    submit(options, &expand_type, bundle, packet, (Arguments){bundle->length, tolerance});
}

void submit_round(const TaskOptions *options, Data *bundle, double step)
{
    submit(options, &round_type, bundle, NULL, (Arguments){bundle->length, step});
}
