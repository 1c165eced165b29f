"""A Polar 360 as far as its bond and a live stream of acceleration go."""
from struct import pack
from typing import Callable

from device import INDICATE, NOTIFY, READ, WRITE, WRITE_QUIETLY, LowEnergyDevice
from motion import counts

MEASURING, CONTROL, DATA, REQUESTS, NOTICES, HOST_NOTICES = (
    f'fb005c{short}-02e7-f387-1cad-8acd2d8df0c8' for short in ('80', '81', '82', '51', '52', '53'))
FILES = '0000feee-0000-1000-8000-00805f9b34fb'
ACCELERATION, RATE_HZ, UNSUPPORTED = 0x02, 50, 3

# 50 Hz, 16 bits, 8 g and three channels.
SETTINGS = bytes.fromhex('0001320001011000020108000401 03')


class Polar(LowEnergyDevice):
    def __init__(self, number: int) -> None:
        services = {
            FILES: {REQUESTS: WRITE | WRITE_QUIETLY | NOTIFY, NOTICES: NOTIFY, HOST_NOTICES: WRITE | WRITE_QUIETLY},
            MEASURING: {CONTROL: READ | WRITE | INDICATE, DATA: NOTIFY},
        }
        super().__init__(number, 'Polar 360 0A1B2C3D', services, needs_bond=True)
        self.is_streaming = False

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        super().attach(to_host)
        self.is_streaming = False

    def value_of(self, characteristic: str) -> bytes:
        return bytes([0x0F, 1 << ACCELERATION]) + bytes(15)

    def written(self, characteristic: str, value: bytes) -> None:
        if characteristic == REQUESTS and value[0] & 0x06 == 0x02:
            self.notify(REQUESTS, b'\x02\x08\x01')  # any file is that of a user who has been set up
        if characteristic != CONTROL:
            return
        command, kind = value[0], value[1] if len(value) > 1 else 0
        status = 0 if kind == ACCELERATION or command in (0x05, 0x06) else UNSUPPORTED
        if command in (0x02, 0x03) and status == 0:
            self.is_streaming, self.motion.due = command == 0x02, None
        parameters = {0x01: SETTINGS, 0x05: bytes([ACCELERATION | 0x40 * self.is_streaming]), 0x06: b'\0'}.get(command, b'')
        self.notify(CONTROL, bytes([0xF0, command, kind, status, 0]) + (parameters if status == 0 else b''))

    def tick(self) -> None:
        if self.is_streaming and (times := list(self.motion.instants(RATE_HZ))[-30:]):
            samples = b''.join(pack('<3h', *counts(self.motion.at(time)[0], 1000)) for time in times)
            self.notify(DATA, pack('<BQB', ACCELERATION, round(times[-1] * 1e9), 0x01) + samples)
