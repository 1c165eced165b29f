"""A classic Bluetooth device with a serial port: just enough of L2CAP, SDP and RFCOMM for Linux and BlueZ."""
from struct import pack, unpack_from
from typing import Callable

from device import Device

SIGNALLING, SDP, RFCOMM = 1, 1, 3
SABM, UA, DISC, UIH = 0x3F, 0x73, 0x53, 0xEF

# Not the usual 1, so that only asking SDP finds it.
SERIAL_CHANNEL = 6


def sequence(*items: bytes) -> bytes:
    return bytes([0x35, sum(map(len, items))]) + b''.join(items)


def attribute(number: int, value: bytes) -> bytes:
    return pack('>BH', 0x09, number) + value


def short_uuid(number: int) -> bytes:
    return pack('>BH', 0x19, number)


SERIAL_RECORD = sequence(
    attribute(0, pack('>BI', 0x0A, 0x10000)), attribute(1, sequence(short_uuid(0x1101))),
    attribute(4, sequence(sequence(short_uuid(0x0100)), sequence(short_uuid(0x0003), bytes([0x08, SERIAL_CHANNEL])))))


def check_byte(data: bytes) -> int:
    """The frame check of TS 07.10."""
    value = 0xFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xE0 if value & 1 else value >> 1
    return 0xFF - value


class ClassicDevice(Device):
    def __init__(self, number: int, name: str, pin: str) -> None:
        super().__init__(number, name)
        self.pin, self.link_key, self.pairings, self.is_port_open = pin.encode(), b'', 0, False

        # We give each channel the host's own number for it.
        self.services: dict[int, int] = {}

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        super().attach(to_host)
        self.services, self.is_port_open = {}, False

    def read(self, data: bytes) -> None:
        """Takes bytes from the serial port."""

    def write(self, data: bytes) -> None:
        for start in range(0, len(data) if self.is_port_open else 0, 120):
            self.frame(SERIAL_CHANNEL << 3 | 1, UIH, data[start:start + 120])

    def receive(self, channel: int, payload: bytes) -> None:
        if channel == SIGNALLING:
            self.signal(payload[0], payload[1], payload[4:])
        elif self.services.get(channel) == SDP:
            is_wanted = any(number in payload[5:7 + payload[6]] for number in (b'\x11\x01', b'\x19\x01\x00'))
            records = sequence(SERIAL_RECORD) if is_wanted else sequence()
            self.send(channel, b'\x07' + payload[1:3] + pack('>HH', len(records) + 3, len(records)) + records + b'\0')
        elif self.services.get(channel) == RFCOMM:
            self.take_frame(payload[0], payload[1], payload[3 if payload[2] & 1 else 4:-1])

    def signal(self, code: int, number: int, body: bytes) -> None:
        def send(code: int, data: bytes) -> None:
            self.send(SIGNALLING, pack('<BBH', code, number, len(data)) + data)

        if code == 0x0A:  # information: no extended features
            send(0x0B, body[:2] + bytes(6))
        elif code == 0x02:  # connect, and then configure with no options
            service, channel = unpack_from('<HH', body)
            self.services[channel] = service
            send(0x03, pack('<HHHH', channel, channel, 0, 0))
            send(0x04, pack('<HH', channel, 0))
        elif code == 0x04:
            send(0x05, body[:2] + bytes(4))
        elif code == 0x06:
            self.is_port_open &= self.services.pop(unpack_from('<H', body)[0], None) != RFCOMM
            send(0x07, body)

    def frame(self, address: int, kind: int, data: bytes = b'') -> None:
        head = bytes([address, kind, len(data) << 1 | 1])
        channel = next(channel for channel, service in self.services.items() if service == RFCOMM)
        self.send(channel, head + data + bytes([check_byte(head[:2] if kind == UIH else head)]))

    def take_frame(self, address: int, kind: int, data: bytes) -> None:
        if kind in (SABM, DISC):
            self.is_port_open = kind == SABM and address >> 3 == SERIAL_CHANNEL
            self.frame(address, UA)
        elif address >> 3 == SERIAL_CHANNEL:
            self.read(data)
        elif data[:1] == b'\x83':  # parameters: agreed, but without credits
            self.frame(1, UIH, b'\x81' + data[1:3] + b'\0' + data[4:])
        elif data[:1] == b'\xe3':  # modem status: acknowledged, and ours is the same
            self.frame(1, UIH, b'\xe1' + data[1:])
            self.frame(1, UIH, data)
