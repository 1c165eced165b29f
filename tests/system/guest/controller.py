"""Enough of a dual-mode Bluetooth 4.2 controller for Linux, on /dev/vhci (Core specification, volume 4, part E).

BlueZ's own emulator, btvirt, carries only one link, and has no supervision timeout, no limit on links and no failures.
"""
import os
from struct import pack, unpack_from
from time import monotonic as now
from typing import Callable

from classic import ClassicDevice
from device import SECURITY_CHANNEL, Device, LowEnergyDevice

FEATURES = bytes([0xBF, 0x02, 0, 0x40, 0x40, 0, 0x08, 0x80])
FIXED_ANSWERS = {
    0x1001: pack('<BHBHH', 8, 0, 8, 0x05F1, 0), 0x1002: bytes(26) + b'\xc0' + bytes(37), 0x1003: FEATURES,
    0x1005: pack('<HBHH', 1021, 64, 8, 1), 0x0C14: bytes(248), 0x0C23: bytes(3), 0x0C25: b'\x60\0', 0x0C38: b'\x01',
    0x0C39: b'\x01\x33\x8b\x9e', 0x2002: pack('<HB', 251, 8), 0x2003: b'\x01' + bytes(7), 0x2007: b'\0', 0x200F: b'\x10',
    0x201C: b'\xff' * 5 + b'\x03\0\0',
}
UNKNOWN_LINK, PAGE_TIMEOUT, WRONG_PIN, KEY_MISSING, LINK_TIMEOUT, LIMIT_EXCEEDED = 0x02, 0x04, 0x05, 0x06, 0x08, 0x09
DISALLOWED, ENDED_BY_HOST, NEVER_ESTABLISHED = 0x0C, 0x16, 0x3E
ADVERTISING_S, PAGING_S, SIGNAL_DBM = 0.1, 5.12, -60


class Link:
    def __init__(self, controller: 'Controller', device: Device, timeout_s: float) -> None:
        controller.last_handle += 1
        self.controller, self.device, self.handle, self.timeout_s = controller, device, controller.last_handle, timeout_s
        self.heard_at, self.unfinished, self.is_abandoned = now(), b'', False
        controller.links[self.handle] = self

    @property
    def is_held(self) -> bool:
        """Whether the device too believes in this link."""
        return self.device.to_host == self.to_host

    def to_host(self, frame: bytes) -> None:
        if not self.controller.is_deaf:
            self.controller.write(pack('<BHH', 2, self.handle | 0x2000, len(frame)) + frame)

    def deliver(self) -> None:
        """What the host has sent waits for as long as the device is out of reach."""
        while self.is_held and self.device.is_on and len(self.unfinished) >= 4:
            length, channel = unpack_from('<HH', self.unfinished)
            if len(self.unfinished) < 4 + length:
                return
            payload, self.unfinished = self.unfinished[4:4 + length], self.unfinished[4 + length:]
            self.device.receive(channel, payload)


class Controller:
    """A command that it does not know succeeds and does nothing."""

    def __init__(self, number: int, devices: list[Device]) -> None:
        self.address, self.devices = bytes([number, 0, 0, 0xEB, 0x27, 0xB8]), devices
        self.limit, self.last_handle, self.advertised_at = 8, 64, 0.0
        self.links: dict[int, Link] = {}

        # The least and greatest interval and the supervision timeout that the host last asked for, in milliseconds.
        self.parameters = (0.0, 0.0, 0)
        self.reset()
        self.descriptor = os.open('/dev/vhci', os.O_RDWR)
        os.write(self.descriptor, b'\xff\x00')

    def reset(self) -> None:
        for link in self.links.values():
            if link.is_held:
                link.device.attach(None)
        self.links, self.is_deaf, self.is_scanning, self.is_active, self.uses_list = {}, False, False, False, False
        self.accepted: set[bytes] = set()
        self.reported: set[bytes] | None = None
        self.connecting: bytes | None = None
        self.timers: dict[bytes, tuple[float, Callable[[], None]]] = {}

    def write(self, packet: bytes) -> None:
        try:
            os.write(self.descriptor, packet)
        except OSError:  # the kernel has closed the device, as rfkill does
            self.timers[b'closed'] = (0, self.reset)

    def event(self, code: int, body: bytes) -> None:
        self.write(bytes([4, code, len(body)]) + body)

    def drop(self, link: Link, reason: int) -> None:
        del self.links[link.handle]
        if link.is_held:
            link.device.attach(None)
        self.event(0x05, pack('<BHB', 0, link.handle, reason))

    def read(self) -> None:
        packet = os.read(self.descriptor, 4096)
        number = unpack_from('<H', packet, 1)[0]
        if packet[0] == 1:
            self.obey(number, packet[4:])
        elif packet[0] == 2 and (link := self.links.get(number & 0xFFF)):
            self.event(0x13, pack('<BHH', 1, link.handle, 1))
            link.unfinished += packet[5:]
            link.deliver()

    def complete(self, opcode: int, data: bytes = b'', status: int = 0) -> None:
        self.event(0x0E, pack('<BHB', 1, opcode, status) + data)

    def accept(self, opcode: int, status: int = 0) -> None:
        self.event(0x0F, pack('<BBH', status, 1, opcode))

    def obey(self, opcode: int, body: bytes) -> None:
        if opcode in (0x0406, 0x0411, 0x0413, 0x041B, 0x041C, 0x041D, 0x041F, 0x2013, 0x2016, 0x2019):
            link = self.links.get(unpack_from('<H', body)[0])
            self.accept(opcode, 0 if link else UNKNOWN_LINK)
            if link:
                self.obey_on_link(opcode, link, body)
        elif 0x0401 <= opcode <= 0x041A:
            self.obey_classic(opcode, body)
        elif opcode == 0x200D:
            self.connecting = body if len(self.links) < self.limit else None
            self.accept(opcode, 0 if self.connecting else LIMIT_EXCEEDED)
        elif opcode == 0x200E:
            request, self.connecting = self.connecting, None
            self.complete(opcode, status=0 if request else DISALLOWED)
            if request:
                self.event(0x3E, bytes([1, UNKNOWN_LINK, 0, 0, 0]) + request[5:12] + bytes(7))
        else:
            self.complete(opcode, self.configure(opcode, body))

    def configure(self, opcode: int, body: bytes) -> bytes:
        match opcode:
            case 0x0C03: self.reset()
            case 0x1004: return body[:1] + b'\x01' + (FEATURES if body[0] == 0 else b'\x03' + bytes(7))
            case 0x1009: return self.address
            case 0x200B: self.is_active, self.uses_list = bool(body[0]), bool(body[6] & 1)
            case 0x200C: self.is_scanning, self.reported = bool(body[0]), set() if body[1] else None
            case 0x2010: self.accepted.clear()
            case 0x2011: self.accepted.add(body[1:7])
            case 0x2012: self.accepted.discard(body[1:7])
        return FIXED_ANSWERS.get(opcode, b'')

    def obey_on_link(self, opcode: int, link: Link, body: bytes) -> None:
        done, device = b'\0' + body[:2], link.device
        match opcode:
            case 0x0406: self.drop(link, ENDED_BY_HOST)
            case 0x0411: self.event(0x17, device.address)  # authentication begins by asking the host for its key
            case 0x0413: self.event(0x08, done + body[2:3])
            case 0x041B: self.event(0x0B, done + b'\xbf' + bytes(7))  # no secure simple pairing
            case 0x041C: self.event(0x23, done + body[2:3] + bytes(9))
            case 0x041F: self.event(0x1C, done + bytes(2))
            case 0x2013: self.event(0x3E, b'\x03' + done + body[4:10])
            case 0x2016 if link.is_held: self.event(0x3E, b'\x04' + done + b'\x01' + bytes(7))
            case 0x2019 if isinstance(device, LowEnergyDevice):
                keys = device.security.start_encryption(body[12:28])
                is_right = device.security.is_encrypted
                self.event(0x08, bytes([0 if is_right else KEY_MISSING]) + body[:2] + bytes([is_right]))
                for message in keys:
                    device.send(SECURITY_CHANNEL, message)

    def obey_classic(self, opcode: int, body: bytes) -> None:
        address, free = body[:6], [one for one in self.devices if isinstance(one, ClassicDevice) and one.is_on]
        device = next((one for one in free if one.address == address), None)
        link = next((one for one in self.links.values() if one.device is device), None)
        if opcode in (0x0401, 0x0405, 0x0419):
            self.accept(opcode)
        else:
            self.complete(opcode, address)

        def authenticated(is_right: bool) -> None:
            self.event(0x06, pack('<BH', 0 if is_right else WRONG_PIN, link.handle if link else 0))

        def paged(status: int, handle: int = 0) -> None:
            self.event(0x03, pack('<BH', status, handle) + address + b'\x01\0')

        match opcode:
            case 0x0401:
                self.timers[b'answers'] = (now() + 0.5, lambda: self.answer_inquiry(free))
                self.timers[b'inquiry'] = (now() + body[3] * 1.28, lambda: self.event(0x01, b'\0'))
            case 0x0402: self.timers.pop(b'inquiry', None)
            case 0x0405 if device and not device.to_host:
                link = Link(self, device, timeout_s=20)
                device.attach(link.to_host)
                paged(0, link.handle)
            case 0x0405: self.timers[address] = (now() + PAGING_S, lambda: paged(PAGE_TIMEOUT))
            case 0x0408 if self.timers.pop(address, None): paged(UNKNOWN_LINK)
            case 0x040B: authenticated(device is not None and body[6:22] == device.link_key)
            case 0x040C: self.event(0x16, address)  # the host has no key, so a PIN is asked for
            case 0x040D if device and body[7:7 + body[6]] == device.pin:
                device.link_key, device.pairings = os.urandom(16), device.pairings + 1
                self.event(0x18, address + device.link_key + b'\0')
                authenticated(True)
            case 0x040D | 0x040E: authenticated(False)
            case 0x0419:
                self.event(0x07, pack('<B6s248s', 0 if device else PAGE_TIMEOUT, address, device.name if device else b''))

    def answer_inquiry(self, devices: list[ClassicDevice]) -> None:
        for device in [device for device in devices if not device.to_host]:
            name = bytes([len(device.name) + 1, 9]) + device.name
            self.event(0x2F, pack('<B6sH3sHb240s', 1, device.address, 1, b'\0\x1f\0', 0, SIGNAL_DBM, name))

    def tick(self) -> None:
        for key in [key for key, (due, _) in self.timers.items() if due <= now()]:
            self.timers.pop(key, (0, lambda: None))[1]()
        for link in list(self.links.values()):
            if not link.is_held and not link.is_abandoned:
                self.drop(link, NEVER_ESTABLISHED)
            elif link.is_held and link.device.is_on and not self.is_deaf:
                link.heard_at = now()
                link.deliver()
            elif now() - link.heard_at > link.timeout_s:
                self.drop(link, LINK_TIMEOUT)
        if now() - self.advertised_at >= ADVERTISING_S and not self.is_deaf:
            self.advertised_at = now()
            for device in self.devices:
                if isinstance(device, LowEnergyDevice) and device.is_on and not device.to_host:
                    self.hear(device)

    def hear(self, device: LowEnergyDevice) -> None:
        who = bytes([device.is_random]) + device.address
        if self.connecting and self.connecting[6:12] == device.address:
            if not device.is_faint:
                self.connect(device, who, *unpack_from('<HHHH', self.connecting, 13))
        elif self.is_scanning and (not self.uses_list or device.address in self.accepted) and who not in (self.reported or ()):
            if self.reported is not None:
                self.reported.add(who)
            for kind, data in [(0, device.advertisement()), (4, device.scan_response())][:1 + self.is_active]:
                self.event(0x3E, bytes([2, 1, kind]) + who + bytes([len(data)]) + data + pack('b', SIGNAL_DBM))

    def connect(self, device: LowEnergyDevice, who: bytes, least: int, greatest: int, latency: int, timeout: int) -> None:
        self.connecting, self.parameters = None, (least * 1.25, greatest * 1.25, timeout * 10)
        link = Link(self, device, timeout / 100)
        device.security.central, device.security.peripheral = b'\0' + self.address, who
        self.event(0x3E, pack('<BBHB', 1, 0, link.handle, 0) + who + pack('<HHHB', greatest, latency, timeout, 0))
        if device.missed_connections:
            device.missed_connections -= 1
        else:
            device.attach(link.to_host)
