/* The sensor of "log" in ../open-vectors.json. It takes the hex bytes of its argument, and prints each frame that it sends. */
#include <stdio.h>
#include <string.h>

#include "rehab_open_log.h"

enum { SLOTS = 4 };

static uint8_t flash[SLOTS][REHAB_OPEN_MAX_FRAME_BYTES];
static size_t lengths[SLOTS];

static size_t read_flash(uint32_t number, uint8_t *frame)
{
    memcpy(frame, flash[number % SLOTS], lengths[number % SLOTS]);
    return lengths[number % SLOTS];
}

static void print(const uint8_t *frame, size_t length)
{
    for (size_t index = 0; index < length; index++) {
        printf("%02x", frame[index]);
    }
    printf("\n");
}

static size_t add(rehab_open_log *log, uint64_t time_us, uint8_t contents, size_t count)
{
    static const rehab_open_sample samples[39] = {
        {{0, -2048, 4096}, {16384, -164, 1}, {0, 0, 0}},
        {{32767, 1, -32768}, {0, 0, -8192}, {0, 0, 0}},
    };
    const rehab_open_batch batch = {0, 0, 40000, contents, 8, contents ? 2000 : 0};
    const size_t slot = log->next % SLOTS;
    lengths[slot] = rehab_open_log_encode_record(flash[slot], sizeof flash[slot], log, time_us, &batch, samples, count);
    log->next += lengths[slot] != 0;
    return lengths[slot];
}

int main(int argc, char **argv)
{
    rehab_open_log log = {
        .serial_number = 0x0123456789ABCDEFu, .capacity = 3, .run = 6, .oldest = 0xFFFFFFFFu, .next = 0xFFFFFFFFu,
        .read = read_flash, .send = print,
    };

    /* Too many samples for a record, and a record too many for the log, must both be refused. */
    size_t wrongly_taken = add(&log, 0, 0, 39);
    add(&log, 5000000000u, 0, 2);
    add(&log, 5000080000u, 0, 1);
    log.run++;
    add(&log, 1000000u, REHAB_OPEN_GYROSCOPE, 1);
    wrongly_taken += add(&log, 1040000u, 0, 1);
    flash[0][27] ^= 1;

    int changes = 0;
    unsigned byte;
    for (const char *hex = argc > 1 ? argv[1] : ""; hex[0] && hex[1] && sscanf(hex, "%2x", &byte) == 1; hex += 2) {
        changes += rehab_open_log_receive(&log, (uint8_t)byte, 2500000u);
    }
    return wrongly_taken != 0 || changes != 2 || log.paused_until_us != 122500000u;
}
