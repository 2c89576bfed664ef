#include "src/io/hdf5/checksum.h"

#include <arpa/inet.h>
#include <string.h>

#include "src/base/base.h"

/* A tile has few enough rows that no lane's sums pass 32 bits. */
enum { MODULUS = 65535, LANES = 16, WORDS = FLETCHER_TILE / 2, ROWS = WORDS / LANES };

/* The filter's sums are 0 only if every word is. */
static uint64_t reduce(uint64_t sum)
{
    return sum == 0 ? 0 : (sum - 1) % MODULUS + 1;
}

static void add_tile(const unsigned char *tile, uint64_t *sum, uint64_t *sum_of_sums)
{
    uint32_t lane_sum[LANES] = {0};
    uint32_t lane_sum_of_sums[LANES] = {0};
    for (size_t row = 0; row < ROWS; row++) {
        uint16_t words[LANES];
        memcpy(words, tile + row * sizeof words, sizeof words);
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            lane_sum[lane] += words[lane];
            lane_sum_of_sums[lane] += lane_sum[lane];
        }
    }
    /* Each word counts in the second sum once for itself and once for every word after it. */
    *sum_of_sums += WORDS * *sum;
    for (uint64_t lane = 0; lane < LANES; lane++) {
        *sum += lane_sum[lane];
        *sum_of_sums += (uint64_t)LANES * lane_sum_of_sums[lane] - lane * lane_sum[lane];
    }
    *sum = reduce(*sum);
    *sum_of_sums = reduce(*sum_of_sums);
}

uint32_t fletcher32(const unsigned char *bytes, size_t size)
{
    uint64_t sums[2] = {0, 0};
    for (; size >= FLETCHER_TILE; bytes += FLETCHER_TILE, size -= FLETCHER_TILE)
        add_tile(bytes, &sums[0], &sums[1]);
    if (size > 0) {
        unsigned char padded[FLETCHER_TILE] = {0};
        add_tile(memcpy(padded, bytes, size), &sums[0], &sums[1]);
    }

    /* The filter reads big-endian words. Modulo 65535, swapping the bytes of each word swaps those
     * of the sums. */
    const uint16_t native[2] = {(uint16_t)sums[0], (uint16_t)sums[1]};
    return (uint32_t)ntohs(native[1]) << 16 | ntohs(native[0]);
}

static uint32_t rotate(uint32_t word, int bits)
{
    return word << bits | word >> (32 - bits);
}

/* Bob Jenkins's hash takes three little-endian words at a time. */
bool lookup3_matches(const unsigned char *bytes, size_t size)
{
    static const int mixing[] = {4, 6, 8, 16, 19, 4};
    static const int closing[] = {14, 11, 25, 16, 4, 14, 24};
    const uint32_t seed = 0xdeadbeefU + (uint32_t)size;
    uint32_t state[3] = {seed, seed, seed};
    for (size_t i = 0; i < size; i++) {
        for (size_t step = 0; i > 0 && i % sizeof state == 0 && step < COUNT_OF(mixing); step++) {
            uint32_t *before = &state[(step + 2) % 3];
            state[step % 3] = (state[step % 3] - *before) ^ rotate(*before, mixing[step]);
            *before += state[(step + 1) % 3];
        }
        state[i / 4 % 3] += (uint32_t)bytes[i] << i % 4 * 8;
    }
    for (size_t step = 0; step < COUNT_OF(closing); step++) {
        const uint32_t before = state[(step + 1) % 3];
        state[(step + 2) % 3] = (state[(step + 2) % 3] ^ before) - rotate(before, closing[step]);
    }
    for (size_t i = 0; i < CHECKSUM_BYTES; i++)
        state[2] ^= (uint32_t)bytes[size + i] << i * 8;
    return state[2] == 0;
}
