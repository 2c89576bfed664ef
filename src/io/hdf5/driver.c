#include "src/io/hdf5/driver.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/io/hdf5/checksum.h"

typedef struct {
    H5FD_t base;
    int descriptor;
    int *error;
    haddr_t allocated, length;
} DriverFile;

static void note_failure(int *error)
{
    if (*error == 0)
        *error = errno;
}

static H5FD_t *open_file(const char *name, unsigned flags, hid_t access, haddr_t limit)
{
    (void)limit;
    int *const *error = H5Pget_driver_info(access);
    if (!error)
        return NULL;
    /* Without O_NONBLOCK, a named pipe would keep us waiting. */
    const int mode = (flags & H5F_ACC_RDWR ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NONBLOCK;
    const int descriptor = open(name, mode);
    struct stat info;
    DriverFile *file = NULL;
    if (descriptor < 0 || fstat(descriptor, &info) != 0 || ALLOCATE(file, 1) != FTCT_OK) {
        note_failure(*error);
        if (descriptor >= 0)
            (void)close(descriptor);
        return NULL;
    }
    file->descriptor = descriptor;
    file->error = *error;
    file->length = (haddr_t)info.st_size;
    return &file->base;
}

static herr_t close_file(H5FD_t *base)
{
    DriverFile *file = (DriverFile *)base;
    if (close(file->descriptor) != 0)
        note_failure(file->error);
    free(file);
    return 0;
}

static herr_t list_features(const H5FD_t *base, unsigned long *features)
{
    (void)base;
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_DATA_SIEVE;
    return 0;
}

static haddr_t get_allocated(const H5FD_t *base, H5FD_mem_t kind)
{
    (void)kind;
    return ((const DriverFile *)base)->allocated;
}

static herr_t set_allocated(H5FD_t *base, H5FD_mem_t kind, haddr_t address)
{
    (void)kind;
    ((DriverFile *)base)->allocated = address;
    return 0;
}

#if H5_VERSION_GE(1, 10, 0)
static haddr_t get_length(const H5FD_t *base, H5FD_mem_t kind)
{
    (void)kind;
#else
static haddr_t get_length(const H5FD_t *base)
{
#endif
    return ((const DriverFile *)base)->length;
}

static bool read_at(const DriverFile *file, haddr_t address, size_t size, unsigned char *bytes)
{
    size_t done = 0;
    while (done < size) {
        const ssize_t count =
            pread(file->descriptor, bytes + done, size - done, (off_t)(address + done));
        if (count == 0)
            break;
        if (count > 0) {
            done += (size_t)count;
        } else if (errno != EINTR) {
            note_failure(file->error);
            return false;
        }
    }
    memset(bytes + done, 0, size - done); /* HDF5 reads ahead, past the end */
    return true;
}

/* The bytes that an object header's checksum covers, or 0 if these do not begin such a header. The
 * signature may be the damaged part. See "Version 2 Object Header" in HDF5's specification. */
static uint64_t header_size(const unsigned char *bytes, size_t size)
{
    enum { FLAGS = 5, LONGEST_PREFIX = 34, WIDTH_BITS = 3, HAS_LIMITS = 16, HAS_TIMES = 32 };
    if (size < LONGEST_PREFIX ||
        (bytes[0] == 'O') + (bytes[1] == 'H') + (bytes[2] == 'D') + (bytes[3] == 'R') < 3)
        return 0;
    const unsigned flags = bytes[FLAGS];
    const size_t start = FLAGS + 1U + (flags & HAS_TIMES ? 16 : 0) + (flags & HAS_LIMITS ? 4 : 0);
    const size_t width = (size_t)1 << (flags & WIDTH_BITS);
    uint64_t messages = 0;
    for (size_t i = width; i > 0; i--)
        messages = messages << 8 | bytes[start + i - 1];
    return start + width + MIN(messages, UINT32_MAX);
}

static bool header_sound(const DriverFile *file, haddr_t address, uint64_t size)
{
    unsigned char *header = NULL;
    const bool sound =
        address + size < file->length && ALLOCATE(header, size + CHECKSUM_BYTES) == FTCT_OK &&
        read_at(file, address, size + CHECKSUM_BYTES, header) && lookup3_matches(header, size);
    free(header);
    return sound;
}

static herr_t read_bytes(H5FD_t *base, H5FD_mem_t kind, hid_t transfer, haddr_t address,
                         size_t size, void *bytes)
{
    (void)transfer;
    const DriverFile *file = (const DriverFile *)base;
    if (!read_at(file, address, size, bytes))
        return -1;
    const uint64_t header = kind == H5FD_MEM_OHDR ? header_size(bytes, size) : 0;
    return header == 0 || header_sound(file, address, header) ? 0 : -1;
}

static herr_t write_bytes(H5FD_t *base, H5FD_mem_t kind, hid_t transfer, haddr_t address,
                          size_t size, const void *bytes)
{
    (void)kind;
    (void)transfer;
    DriverFile *file = (DriverFile *)base;
    for (size_t done = 0; done < size && *file->error == 0;) {
        const ssize_t count = pwrite(file->descriptor, (const char *)bytes + done, size - done,
                                     (off_t)(address + done));
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            note_failure(file->error);
    }
    file->length = MAX(file->length, address + size);
    return 0;
}

static herr_t fit_length(H5FD_t *base, hid_t transfer, hbool_t closing)
{
    (void)transfer;
    (void)closing;
    DriverFile *file = (DriverFile *)base;
    if (*file->error == 0 && file->length != file->allocated &&
        ftruncate(file->descriptor, (off_t)file->allocated) != 0)
        note_failure(file->error);
    file->length = file->allocated;
    return 0;
}

hid_t hdf5_use_driver(hid_t access, int *error)
{
    static const H5FD_class_t methods = {
#ifdef H5FD_CLASS_VERSION
        .version = H5FD_CLASS_VERSION,
        .value = 478, /* from the range for unregistered drivers; files do not record it */
#endif
        .name = "ftct",
        .maxaddr = INT64_MAX,
        .fc_degree = H5F_CLOSE_WEAK,
        .fapl_size = sizeof error,
        .open = open_file,
        .close = close_file,
        .query = list_features,
        .get_eoa = get_allocated,
        .set_eoa = set_allocated,
        .get_eof = get_length,
        .read = read_bytes,
        .write = write_bytes,
        .truncate = fit_length,
        .fl_map = H5FD_FLMAP_DICHOTOMY,
    };
    const hid_t driver = H5FDregister(&methods);
    if (H5Pset_driver(access, driver, &error) >= 0)
        return driver;
    (void)H5FDunregister(driver);
    return -1;
}
