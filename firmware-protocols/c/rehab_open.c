#include "rehab_open.h"

enum { VERSION = 1, TYPE_SAMPLES = 0x01, TYPE_STATUS = 0x02, TYPE_SET_RATE = 0x81 };
enum { SYNC_BYTES = 2, HEADER_BYTES = 5, CRC_BYTES = 2, MAX_PAYLOAD_BYTES = 255 };
enum { BATCH_BYTES = 12, READING_BYTES = 6, STATUS_BYTES = 5 };

/* CRC-16/CCITT-FALSE */
static uint16_t crc16(const uint8_t *from, const uint8_t *end)
{
    uint16_t crc = 0xFFFF;
    for (; from < end; from++) {
        crc ^= (uint16_t)((unsigned)*from << 8);
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint16_t)((unsigned)crc << 1 ^ (crc & 0x8000u ? 0x1021u : 0u));
        }
    }
    return crc;
}

static uint16_t get16(const uint8_t *at)
{
    return (uint16_t)(at[0] | (unsigned)at[1] << 8);
}

static uint8_t *put16(uint8_t *at, uint16_t value)
{
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
    return at + 2;
}

static uint8_t *put_reading(uint8_t *at, const int16_t reading[3])
{
    for (int axis = 0; axis < 3; axis++) {
        at = put16(at, (uint16_t)reading[axis]);
    }
    return at;
}

size_t rehab_open_seal(uint8_t *frame, uint8_t type, uint8_t *end)
{
    frame[0] = 'R';
    frame[1] = 'G';
    frame[2] = VERSION;
    frame[3] = type;
    frame[4] = (uint8_t)(end - frame - HEADER_BYTES);
    return (size_t)(put16(end, crc16(frame + SYNC_BYTES, end)) - frame);
}

int rehab_open_is_frame(const uint8_t *bytes, size_t length, uint8_t type)
{
    if (length < HEADER_BYTES + CRC_BYTES || bytes[4] != length - HEADER_BYTES - CRC_BYTES) {
        return 0;
    }

    const uint8_t *const crc = bytes + length - CRC_BYTES;
    return bytes[0] == 'R' && bytes[1] == 'G' && bytes[2] == VERSION && bytes[3] == type
        && get16(crc) == crc16(bytes + SYNC_BYTES, crc);
}

size_t rehab_open_encode_samples(
    uint8_t *frame, size_t capacity, const rehab_open_batch *batch, const rehab_open_sample *samples, size_t count)
{
    const uint8_t contents = batch->contents & (REHAB_OPEN_GYROSCOPE | REHAB_OPEN_MAGNETOMETER);
    const size_t readings = 1u + (contents & REHAB_OPEN_GYROSCOPE ? 1u : 0u) + (contents & REHAB_OPEN_MAGNETOMETER ? 1u : 0u);
    if (count == 0 || count > (MAX_PAYLOAD_BYTES - BATCH_BYTES) / (readings * READING_BYTES)) {
        return 0;
    }
    if (capacity < HEADER_BYTES + BATCH_BYTES + count * readings * READING_BYTES + CRC_BYTES) {
        return 0;
    }

    uint8_t *at = put16(frame + HEADER_BYTES, batch->first_sequence);
    at = put16(at, (uint16_t)batch->first_time_us);
    at = put16(at, (uint16_t)(batch->first_time_us >> 16));
    at = put16(at, batch->period_us);
    *at++ = contents;
    *at++ = batch->acceleration_range_g;
    at = put16(at, batch->angular_rate_range_dps);
    for (size_t index = 0; index < count; index++) {
        at = put_reading(at, samples[index].acceleration);
        if (contents & REHAB_OPEN_GYROSCOPE) {
            at = put_reading(at, samples[index].angular_rate);
        }
        if (contents & REHAB_OPEN_MAGNETOMETER) {
            at = put_reading(at, samples[index].magnetic_field);
        }
    }
    return rehab_open_seal(frame, TYPE_SAMPLES, at);
}

size_t rehab_open_encode_status(
    uint8_t *frame, size_t capacity, uint16_t rate_hz, uint8_t battery_percent, int16_t temperature_centi_c)
{
    if (capacity < HEADER_BYTES + STATUS_BYTES + CRC_BYTES) {
        return 0;
    }

    uint8_t *at = put16(frame + HEADER_BYTES, rate_hz);
    *at++ = battery_percent;
    return rehab_open_seal(frame, TYPE_STATUS, put16(at, (uint16_t)temperature_centi_c));
}

uint16_t rehab_open_receive(rehab_open_receiver *receiver, uint8_t byte)
{
    uint8_t *const bytes = receiver->bytes;
    const size_t last = sizeof receiver->bytes - 1;
    for (size_t index = 0; index < last; index++) {
        bytes[index] = bytes[index + 1];
    }
    bytes[last] = byte;
    return rehab_open_is_frame(bytes, sizeof receiver->bytes, TYPE_SET_RATE) ? get16(bytes + HEADER_BYTES) : 0;
}
