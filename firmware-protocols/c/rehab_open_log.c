#include "rehab_open_log.h"

enum { TYPE_LOG_STATUS = 0x03, TYPE_LOG_RECORD = 0x04, TYPE_LOG_COMMAND = 0x82 };
enum { ACTION_SET_RATE = 1, ACTION_PAUSE_STREAM = 2, ACTION_READ = 3, ACTION_RELEASE = 4 };
enum { HEADER_BYTES = 5, CRC_BYTES = 2 };

/* A record is a frame of samples with a longer beginning: number, run and time in place of sequence and time. */
enum { RECORD_START_BYTES = 16, SAMPLES_START_BYTES = 6, LONGER_BY = RECORD_START_BYTES - SAMPLES_START_BYTES };

#define PAUSE_US 120000000u

static uint8_t *put(uint8_t *at, uint64_t value, int bytes)
{
    for (; bytes > 0; bytes--, value >>= 8) {
        *at++ = (uint8_t)value;
    }
    return at;
}

static uint32_t get32(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static uint32_t held(const rehab_open_log *log)
{
    return log->next - log->oldest;
}

size_t rehab_open_log_encode_record(
    uint8_t *frame, size_t capacity, const rehab_open_log *log, uint64_t first_time_us, const rehab_open_batch *batch,
    const rehab_open_sample *samples, size_t count)
{
    if (held(log) >= log->capacity || capacity < LONGER_BY) {
        return 0;
    }

    const size_t room = capacity < REHAB_OPEN_MAX_FRAME_BYTES ? capacity : REHAB_OPEN_MAX_FRAME_BYTES;
    const size_t length = rehab_open_encode_samples(frame + LONGER_BY, room - LONGER_BY, batch, samples, count);
    if (length == 0) {
        return 0;
    }

    put(put(put(frame + HEADER_BYTES, log->next, 4), log->run, 4), first_time_us, 8);
    return rehab_open_seal(frame, TYPE_LOG_RECORD, frame + LONGER_BY + length - CRC_BYTES);
}

/* A damaged record goes as its number alone, or the gateway would ask for it for ever. */
static void send_record(const rehab_open_log *log, uint32_t number, uint8_t *frame)
{
    size_t length = log->read(number, frame);
    if (!rehab_open_is_frame(frame, length, TYPE_LOG_RECORD) || get32(frame + HEADER_BYTES) != number) {
        length = rehab_open_seal(frame, TYPE_LOG_RECORD, put(frame + HEADER_BYTES, number, 4));
    }
    log->send(frame, length);
}

static void send_status(const rehab_open_log *log, uint8_t token, uint64_t now_us, uint8_t *frame)
{
    uint8_t *at = put(frame + HEADER_BYTES, token, 1);
    at = put(at, log->serial_number, 8);
    at = put(at, log->run, 4);
    at = put(at, now_us, 8);
    at = put(at, log->rate_hz, 2);
    at = put(at, log->oldest, 4);
    at = put(at, log->next, 4);
    at = put(at, log->capacity, 4);
    log->send(frame, rehab_open_seal(frame, TYPE_LOG_STATUS, at));
}

int rehab_open_log_receive(rehab_open_log *log, uint8_t byte, uint64_t now_us)
{
    const size_t last = sizeof log->received - 1;
    for (size_t index = 0; index < last; index++) {
        log->received[index] = log->received[index + 1];
    }
    log->received[last] = byte;
    if (!rehab_open_is_frame(log->received, sizeof log->received, TYPE_LOG_COMMAND)) {
        return 0;
    }

    const uint8_t *const command = log->received + HEADER_BYTES;
    const uint32_t a = get32(command + 2), b = get32(command + 6), oldest_before = log->oldest;
    const uint16_t rate_before_hz = log->rate_hz;
    uint8_t frame[REHAB_OPEN_MAX_FRAME_BYTES];
    switch (command[1]) {
    case ACTION_SET_RATE:
        log->rate_hz = (uint16_t)a;
        break;
    case ACTION_PAUSE_STREAM:
        log->paused_until_us = now_us + PAUSE_US;
        break;
    case ACTION_READ:
        for (uint32_t sent = 0; sent < b && (uint32_t)(a + sent - log->oldest) < held(log); sent++) {
            send_record(log, a + sent, frame);
        }
        break;
    case ACTION_RELEASE:
        if (b == log->run && (uint32_t)(a - log->oldest) <= held(log)) {
            log->oldest = a;
        }
        break;
    default:
        break;
    }

    send_status(log, command[0], now_us, frame);
    return log->oldest != oldest_before || log->rate_hz != rate_before_hz;
}
