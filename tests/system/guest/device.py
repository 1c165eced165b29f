"""What every imitated device has, and the ATT server of those with Bluetooth LE (Core specification, volume 3, parts F and G)."""
import uuid
from struct import pack, unpack_from
from time import monotonic as now
from typing import Callable

from motion import Motion
from security import Security

READ, WRITE_QUIETLY, WRITE, NOTIFY, INDICATE = 0x02, 0x04, 0x08, 0x10, 0x20
SERVICE, DECLARATION, SUBSCRIPTION = (pack('<H', kind) for kind in (0x2800, 0x2803, 0x2902))
ATT_CHANNEL, SECURITY_CHANNEL, LONGEST_MTU = 4, 6, 247


class Device:
    def __init__(self, number: int, name: str) -> None:
        self.address, self.name, self.motion = bytes([number, 0, 0, 0x4B, 0x3A, 0xC2]), name.encode(), Motion()
        self.silent_until, self.connections = 0.0, 0
        self.to_host: Callable[[bytes], None] | None = None

    @property
    def is_on(self) -> bool:
        return now() >= self.silent_until

    def switch(self, is_on: bool) -> None:
        self.silent_until = 0 if is_on else float('inf')

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        """A link begins, or with None ends."""
        self.to_host, self.motion.due = to_host, None
        self.connections += to_host is not None

    def send(self, channel: int, payload: bytes) -> None:
        if self.to_host and self.is_on:
            self.to_host(pack('<HH', len(payload), channel) + payload)

    def receive(self, channel: int, payload: bytes) -> None:
        """Takes an L2CAP frame."""

    def tick(self) -> None:
        """Sends what has come due."""


def uuid_bytes(text: str) -> bytes:
    return uuid.UUID(text).bytes[::-1]


class LowEnergyDevice(Device):
    def __init__(self, number: int, name: str, services: dict[str, dict[str, int]], needs_bond: bool = False) -> None:
        super().__init__(number, name)
        self.is_random, self.claims_classic, self.needs_bond, self.security = True, False, needs_bond, Security()
        self.service, self.mtu = next(iter(services)), 23
        self.subscribed: set[str] = set()

        # Faults: connection requests to miss, subscriptions to leave unanswered, and being too faint to connect to.
        self.missed_connections, self.missed_subscriptions, self.is_faint = 0, 0, False
        self.notified_at, self.longest_silence = 0.0, 0.0

        # An attribute's handle is its place here, from 1.
        self.table: list[tuple[bytes, bytes]] = []
        self.handles: dict[str, int] = {}
        self.properties = {name: bits for service in services.values() for name, bits in service.items()}
        for service, characteristics in services.items():
            self.table.append((SERVICE, uuid_bytes(service)))
            for characteristic, properties in characteristics.items():
                self.handles[characteristic] = handle = len(self.table) + 2
                self.table.append((DECLARATION, pack('<BH', properties, handle) + uuid_bytes(characteristic)))
                self.table.append((uuid_bytes(characteristic), b''))
                if properties & (NOTIFY | INDICATE):
                    self.table.append((SUBSCRIPTION, bytes(2)))

    def advertisement(self) -> bytes:
        return bytes([2, 1, 0x02 if self.claims_classic else 0x06, 17, 7]) + uuid_bytes(self.service)

    def scan_response(self) -> bytes:
        return bytes([len(self.name) + 1, 9]) + self.name

    def attach(self, to_host: Callable[[bytes], None] | None) -> None:
        super().attach(to_host)
        self.mtu, self.subscribed, self.security.is_encrypted = 23, set(), False

    def written(self, characteristic: str, value: bytes) -> None:
        """Takes a write."""

    def value_of(self, characteristic: str) -> bytes:
        return b''

    def notify(self, characteristic: str, value: bytes) -> None:
        if characteristic in self.subscribed and self.is_on:
            self.longest_silence, self.notified_at = max(self.longest_silence, now() - self.notified_at), now()
            opcode = 0x1B if self.properties[characteristic] & NOTIFY else 0x1D
            self.send(ATT_CHANNEL, pack('<BH', opcode, self.handles[characteristic]) + value[:self.mtu - 3])

    def receive(self, channel: int, payload: bytes) -> None:
        answer = self.security.answer if channel == SECURITY_CHANNEL else self.answer if channel == ATT_CHANNEL else None
        if answer and (reply := answer(payload)):
            self.send(channel, reply)

    def answer(self, request: bytes) -> bytes | None:
        opcode, body = request[0], request[1:]

        def error(code: int) -> bytes:
            return bytes([1, opcode]) + body[:2] + bytes([code])

        if opcode == 0x02:
            self.mtu = min(LONGEST_MTU, unpack_from('<H', body)[0])
            return pack('<BH', 0x03, LONGEST_MTU)
        if opcode in (0x04, 0x08, 0x10):
            return self.discover(opcode, *unpack_from('<HH', body), body[4:]) or error(0x0A)  # attribute not found
        if opcode not in (0x0A, 0x12, 0x52):
            return None if opcode == 0x1E or opcode & 0x41 else error(0x06)  # request not supported
        if self.needs_bond and not self.security.is_encrypted:
            return None if opcode == 0x52 else error(0x05)  # insufficient authentication
        return self.access(opcode, unpack_from('<H', body)[0], body[2:])

    def discover(self, opcode: int, first: int, last: int, wanted: bytes) -> bytes | None:
        """One attribute an answer, which is slow but allowed."""
        for handle, (kind, value) in list(enumerate(self.table, 1))[first - 1:last]:
            if opcode == 0x04:
                return pack('<BBH', 0x05, 1 if len(kind) == 2 else 2, handle) + kind
            if kind == wanted and opcode == 0x08:
                return pack('<BBH', 0x09, 2 + len(value), handle) + value
            if kind == wanted:
                end = next((at for at in range(handle, len(self.table)) if self.table[at][0] == SERVICE), len(self.table))
                return pack('<BBHH', 0x11, 4 + len(value), handle, end) + value
        return None

    def access(self, opcode: int, handle: int, value: bytes) -> bytes | None:
        is_subscription = self.table[handle - 1][0] == SUBSCRIPTION
        characteristic = next(name for name, at in self.handles.items() if at == handle - is_subscription)
        if opcode == 0x0A:
            return b'\x0b' + (bytes(2) if is_subscription else self.value_of(characteristic))
        if is_subscription and value[0] and self.missed_subscriptions:
            self.missed_subscriptions -= 1
            self.attach(None)
            return None
        if opcode == 0x12:
            self.send(ATT_CHANNEL, b'\x13')
        if is_subscription:
            (self.subscribed.add if value[0] else self.subscribed.discard)(characteristic)
        else:
            self.written(characteristic, value)
        return None
