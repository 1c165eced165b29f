/* The rehab-gateway open sensor protocol, version 1: see ../open.md. C99, no heap, no library calls. MIT licence. */
#ifndef REHAB_OPEN_H
#define REHAB_OPEN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define REHAB_OPEN_MAX_FRAME_BYTES 262
#define REHAB_OPEN_GYROSCOPE 1
#define REHAB_OPEN_MAGNETOMETER 2
#define REHAB_OPEN_BATTERY_UNKNOWN 255
#define REHAB_OPEN_TEMPERATURE_UNKNOWN INT16_MIN

/* All three on the same right-handed axes. */
typedef struct {
    int16_t acceleration[3]; /* 32768 counts are the range; gravity included */
    int16_t angular_rate[3]; /* 32768 counts are the range */
    int16_t magnetic_field[3]; /* 0.1 microtesla */
} rehab_open_sample;

typedef struct {
    uint16_t first_sequence; /* counts every sample taken, sent or not */
    uint32_t first_time_us; /* when the first sample was taken */
    uint16_t period_us;
    uint8_t contents; /* REHAB_OPEN_GYROSCOPE and REHAB_OPEN_MAGNETOMETER, or-ed together */
    uint8_t acceleration_range_g;
    uint16_t angular_rate_range_dps;
} rehab_open_batch;

/* The latest bytes from the gateway. Start it zeroed. */
typedef struct {
    uint8_t bytes[9];
} rehab_open_receiver;

/* Each writes one frame and returns its length, or 0 if it fits neither `capacity` nor one frame. */
size_t rehab_open_encode_samples(
    uint8_t *frame, size_t capacity, const rehab_open_batch *batch, const rehab_open_sample *samples, size_t count);
size_t rehab_open_encode_status(
    uint8_t *frame, size_t capacity, uint16_t rate_hz, uint8_t battery_percent, int16_t temperature_centi_c);

/* Takes one byte from the gateway. Returns the rate asked for if that byte ends a set-rate command, or else 0. */
uint16_t rehab_open_receive(rehab_open_receiver *receiver, uint8_t byte);

/* Puts the header before a payload that runs from `frame + 5` to `end`, and the CRC after it. Returns the frame's length. */
size_t rehab_open_seal(uint8_t *frame, uint8_t type, uint8_t *end);

/* Whether the bytes are exactly one undamaged frame of the type. */
int rehab_open_is_frame(const uint8_t *bytes, size_t length, uint8_t type);

#ifdef __cplusplus
}
#endif

#endif
