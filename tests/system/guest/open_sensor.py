"""A sensor with the open protocol and its log, written from firmware-protocols/open.md and not from the project's C."""
from binascii import crc_hqx
from struct import pack, unpack_from
from time import monotonic as now
from typing import Callable

from device import NOTIFY, WRITE, LowEnergyDevice
from motion import counts

SERVICE, FROM_SENSOR, TO_SENSOR = (f'7e1a000{number}-5c3b-4f6d-9a27-8b41d0c6e9f2' for number in (1, 2, 3))
SET_LOG_RATE, PAUSE, READ_LOG, RELEASE = 1, 2, 3, 4
RUN, CAPACITY, SAMPLES_PER_RECORD = 7, 1000, 5


def frame(kind: int, payload: bytes) -> bytes:
    body = bytes([1, kind, len(payload)]) + payload
    return b'RG' + body + pack('<H', crc_hqx(body, 0xFFFF))


class OpenSensor(LowEnergyDevice):
    def __init__(self, number: int) -> None:
        super().__init__(number, 'Home-made', {SERVICE: {FROM_SENSOR: NOTIFY, TO_SENSOR: WRITE}})
        self.rate_hz, self.sequence, self.paused_until, self.heard = 25, 0, 0.0, b''
        self.log_rate_hz, self.oldest, self.logged_until = 0, 0, 0.0
        self.records: list[bytes] = []

        # For the trial: the records sent so far, and one whose sending is to break the link.
        self.sent: set[int] = set()
        self.breaks_at: int | None = None

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        super().attach(to_host)
        self.paused_until, self.heard = 0, b''

    def say(self, data: bytes) -> None:
        for start in range(0, len(data), self.mtu - 3):
            self.notify(FROM_SENSOR, data[start:start + self.mtu - 3])

    def written(self, characteristic: str, value: bytes) -> None:
        self.heard += value
        while len(self.heard) > 4 and len(self.heard) >= (length := self.heard[4] + 7):
            kind, payload, self.heard = self.heard[3], self.heard[5:length - 2], self.heard[length:]
            if kind == 0x81:
                self.rate_hz, self.paused_until, self.motion.due = unpack_from('<H', payload)[0], 0, None
                self.say(frame(0x02, pack('<HBh', self.rate_hz, 80, -32768)))
            if kind == 0x82:
                self.obey(*unpack_from('<BBII', payload))

    def obey(self, token: int, action: int, a: int, b: int) -> None:
        if action == SET_LOG_RATE:
            self.log_rate_hz, self.logged_until = a, now()
        if action == PAUSE:
            self.paused_until = now() + 120
        if action == RELEASE and b == RUN and self.oldest <= a <= len(self.records):
            self.oldest = a
        for number in range(a, min(a + b, len(self.records)) if action == READ_LOG and a >= self.oldest else a):
            if number == self.breaks_at:
                self.breaks_at = None
                return self.attach(None)
            self.say(self.records[number])
            self.sent.add(number)
        self.say(frame(0x03, pack(
            '<BQIQHIII', token, 0x1234, RUN, round(now() * 1e6), self.log_rate_hz, self.oldest, len(self.records), CAPACITY)))

    def batch(self, rate_hz: int, times: list[float]) -> bytes:
        samples = (pack('<6h', *counts(g, 4096), *counts(rate, 16.384)) for g, rate in map(self.motion.at, times))
        return pack('<HBBH', round(1e6 / rate_hz), 1, 8, 2000) + b''.join(samples)

    def tick(self) -> None:
        while self.log_rate_hz and self.logged_until + SAMPLES_PER_RECORD / self.log_rate_hz <= now():
            *times, self.logged_until = (self.logged_until + step / self.log_rate_hz for step in range(SAMPLES_PER_RECORD + 1))
            start = pack('<IIQ', len(self.records), RUN, round(times[0] * 1e6))
            if len(self.records) - self.oldest < CAPACITY:
                self.records.append(frame(0x04, start + self.batch(self.log_rate_hz, times)))
        if self.subscribed and now() >= self.paused_until and (times := list(self.motion.instants(self.rate_hz))[-20:]):
            start = pack('<HI', self.sequence % 65536, round(times[0] * 1e6) % (1 << 32))
            self.say(frame(0x01, start + self.batch(self.rate_hz, times)))
            self.sequence += len(times)
