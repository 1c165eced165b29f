"""A WitMotion WT901BLECL, as firmware-protocols/witmotion.md describes it."""
from struct import pack, unpack_from

from device import NOTIFY, WRITE, WRITE_QUIETLY, LowEnergyDevice
from motion import Motion, counts

RATE = 0x03
RATES_HZ = {6: 10, 7: 20, 8: 50, 9: 100, 11: 200}
SERVICE, NOTIFICATIONS, COMMANDS = (f'0000{short}-0000-1000-8000-00805f9a34fb' for short in ('ffe5', 'ffe4', 'ffe9'))


class WitMotion:
    """Its registers and 20-byte frames, on any link. It wakes at 10 Hz."""

    def __init__(self, motion: Motion | None = None) -> None:
        self.motion, self.registers = motion or Motion(), {RATE: 6, 0x1F: 4, 0x40: 3100, 0x64: 398}

    def frames(self) -> bytes:
        readings = map(self.motion.at, self.motion.instants(RATES_HZ[self.registers[RATE]]))
        return b''.join(pack('<BB6h6x', 0x55, 0x61, *counts(g, 2048), *counts(rate, 16.384)) for g, rate in readings)

    def obey(self, command: bytes) -> bytes:
        if len(command) != 5 or command[:2] != b'\xff\xaa':
            return b''
        register, value = unpack_from('<BH', command, 2)
        if register == 0x27:
            return pack('<BBH8H', 0x55, 0x71, value, *(self.registers.get(value + step, 0) for step in range(8)))
        self.registers[register] = value
        return b''


class BluetoothWitMotion(LowEnergyDevice):
    def __init__(self, number: int) -> None:
        super().__init__(number, 'WT901BLE67', {SERVICE: {NOTIFICATIONS: NOTIFY, COMMANDS: WRITE | WRITE_QUIETLY}})
        self.chip = WitMotion(self.motion)

    def written(self, characteristic: str, value: bytes) -> None:
        if answer := self.chip.obey(value):
            self.notify(NOTIFICATIONS, answer)

    def tick(self) -> None:
        if NOTIFICATIONS in self.subscribed:
            data = self.chip.frames()
            for start in range(0, len(data), 80):
                self.notify(NOTIFICATIONS, data[start:start + 80])
