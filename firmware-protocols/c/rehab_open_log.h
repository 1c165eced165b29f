/* The optional log of the rehab-gateway open sensor protocol: see ../open.md. Link it with rehab_open.c. MIT licence. */
#ifndef REHAB_OPEN_LOG_H
#define REHAB_OPEN_LOG_H

#include "rehab_open.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Start it zeroed, but for the fields down to `send`. */
typedef struct {
    uint64_t serial_number;
    uint32_t capacity; /* in records */
    uint32_t run; /* another at each start of the clock */

    /* These three must outlive a restart. The log holds the records from `oldest` up to, but not, `next`. */
    uint16_t rate_hz; /* 0 while it is not logging */
    uint32_t oldest;
    uint32_t next;

    /* Copies a record's frame into REHAB_OPEN_MAX_FRAME_BYTES bytes and returns its length, or 0 if it cannot be read. */
    size_t (*read)(uint32_t number, uint8_t *frame);
    /* Sends all of a frame, waiting for room if need be. */
    void (*send)(const uint8_t *frame, size_t length);

    uint64_t paused_until_us; /* the stream is paused until then */
    uint8_t received[17]; /* the latest bytes from the gateway */
} rehab_open_log;

/*
 * Writes the frame of record `log->next` and returns its length; 0 if the log is full, or the samples fit neither `capacity`
 * nor one frame. Store the frame, and then count `log->next` up. The batch's sequence and time are not used.
 */
size_t rehab_open_log_encode_record(
    uint8_t *frame, size_t capacity, const rehab_open_log *log, uint64_t first_time_us, const rehab_open_batch *batch,
    const rehab_open_sample *samples, size_t count);

/* Takes one byte from the gateway, and answers if it ends a log command. Returns 1 if that changed `rate_hz` or `oldest`. */
int rehab_open_log_receive(rehab_open_log *log, uint8_t byte, uint64_t now_us);

#ifdef __cplusplus
}
#endif

#endif
