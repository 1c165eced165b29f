"""A Shimmer3 with the later chips and LogAndStream 1.00, which nobody has calibrated."""
from struct import pack
from typing import Callable

from classic import ClassicDevice
from motion import counts

RATE, SENSORS, RANGE, ACCELEROMETER_RATE, GYROSCOPE_RANGE, GYROSCOPE_RATE, FIELD_RATE = 0x05, 0x08, 0x09, 0x40, 0x49, 0x4C, 0x3A
ARGUMENT_BYTES = {RATE: 2, SENSORS: 3, RANGE: 1, ACCELEROMETER_RATE: 1, GYROSCOPE_RANGE: 1, GYROSCOPE_RATE: 1, FIELD_RATE: 1,
                  0x66: 2, 0xA3: 1}
COUNTS_PER_MPS2, FIRMWARES_COUNTS, COUNTS_PER_DEGPS = [1671, 209, 836, 418], [1631, 815, 408, 135], [131, 65.5, 32.8, 16.4]
SWAPPED, FLIPPED = (0, -100, 0, -100, 0, 0, 0, 0, -100), (-100, 0, 0, 0, 100, 0, 0, 0, -100)


def block(sensitivity: float, alignment: tuple[int, ...]) -> bytes:
    return pack('>6x3h9b', *[round(sensitivity)] * 3, *alignment)


class Shimmer(ClassicDevice):
    def __init__(self, number: int) -> None:
        super().__init__(number, f'Shimmer3-{number:04X}', '1234')
        self.settings = {RATE: 640, RANGE: 0, ACCELEROMETER_RATE: 5, GYROSCOPE_RANGE: 1, GYROSCOPE_RATE: 0x9B, FIELD_RATE: 2}
        self.is_streaming, self.flash_erases = False, 0

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        super().attach(to_host)
        self.is_streaming = False

    def read(self, data: bytes) -> None:
        while data:
            command, end = data[0], 1 + ARGUMENT_BYTES.get(data[0], 0)
            if command in self.settings or command == SENSORS:
                self.settings[command], self.flash_erases = int.from_bytes(data[1:end], 'little'), self.flash_erases + 1
            if command in (0x07, 0x20):
                self.is_streaming, self.motion.due = command == 0x07, None
            self.write(b'\xff' + self.answer(command))
            data = data[end:]

    def answer(self, command: int) -> bytes:
        now = self.settings
        return {
            0x3F: b'\x25\x03', 0x2E: bytes([0x2F, 3, 0, 1, 0, 0, 30]), 0x66: bytes([0x65, 3, 31, 6, 0]),
            0x95: pack('<BBHB', 0x8A, 0x94, 2709, 0),
            0x2C: b'\x2d' + block(83, SWAPPED) + block(100 * COUNTS_PER_DEGPS[now[GYROSCOPE_RANGE]], SWAPPED)
            + block(1100, FLIPPED) + block(FIRMWARES_COUNTS[now[RANGE]], FLIPPED),
            0x01: pack('<BH', 0x02, now[RATE]) + bytes([
                now[RANGE] << 2 | now[ACCELEROMETER_RATE] << 4, now[GYROSCOPE_RATE], now[GYROSCOPE_RANGE] | now[FIELD_RATE] << 2,
                0, 9, 1, 10, 11, 12, 4, 5, 6, 7, 8, 9]),
        }.get(command, b'')

    def tick(self) -> None:
        if self.is_streaming:
            self.write(b''.join(map(self.packet, self.motion.instants(32768 / self.settings[RATE]))))

    def packet(self, time: float) -> bytes:
        g, rate = self.motion.at(time)
        x, y, z = counts(g, 9.81 * COUNTS_PER_MPS2[self.settings[RANGE]])
        p, q, r = counts(rate, COUNTS_PER_DEGPS[self.settings[GYROSCOPE_RANGE]])
        ticks = round(time * 32768) % (1 << 24)
        return pack('<I', ticks << 8) + pack('>3h', -q, -p, -r) + pack('<6h', -y, x, -z, 70, 130, 270)
