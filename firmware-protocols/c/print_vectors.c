/* Prints the sensor's frames of ../open-vectors.json in hex, then the rate that it reads from the hex bytes of its argument. */
#include <stdio.h>

#include "rehab_open.h"

static uint8_t frame[REHAB_OPEN_MAX_FRAME_BYTES];

static void print(size_t length)
{
    for (size_t index = 0; index < length; index++) {
        printf("%02x", frame[index]);
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    const rehab_open_sample samples[14] = {
        {{0, -2048, 4096}, {16384, -164, 1}, {200, -100, -400}},
        {{32767, 1, -32768}, {0, 0, -8192}, {0, 1, -1}},
    };
    const rehab_open_batch all = {65535, 4294962296u, 10000, REHAB_OPEN_GYROSCOPE | REHAB_OPEN_MAGNETOMETER, 8, 2000};
    const rehab_open_batch inertial = {3, 35000, 10000, REHAB_OPEN_GYROSCOPE, 16, 500};
    const rehab_open_batch accelerometer = {4, 45000, 20000, 0, 4, 0};

    print(rehab_open_encode_samples(frame, sizeof frame, &all, samples, 2));
    print(rehab_open_encode_status(frame, sizeof frame, 100, 87, 3150));
    print(rehab_open_encode_samples(frame, sizeof frame, &inertial, samples, 1));
    print(rehab_open_encode_samples(frame, sizeof frame, &accelerometer, samples, 1));

    rehab_open_receiver receiver = {{0}};
    unsigned byte;
    for (const char *hex = argc > 1 ? argv[1] : ""; hex[0] && hex[1] && sscanf(hex, "%2x", &byte) == 1; hex += 2) {
        const unsigned rate_hz = rehab_open_receive(&receiver, (uint8_t)byte);
        if (rate_hz != 0) {
            printf("%u\n", rate_hz);
        }
    }

    /* Too many samples for a frame, and too small a buffer, must both be refused. */
    return rehab_open_encode_samples(frame, sizeof frame, &all, samples, 14) != 0
        || rehab_open_encode_samples(frame, 54, &all, samples, 2) != 0;
}
