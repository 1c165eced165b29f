"""A peripheral's side of LE legacy pairing by Just Works (Core specification, volume 3, part H)."""
import os

BONDING, ENCRYPTION_KEY, NO_INPUT_NO_OUTPUT = 1, 1, 3


def encrypt(block: bytes) -> bytes:
    """The function e, with the temporary key of Just Works, which is zero. Bluetooth puts the low byte first."""
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
    return Cipher(algorithms.AES(bytes(16)), modes.ECB()).encryptor().update(block[::-1])[::-1]


def xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other))


class Security:
    def __init__(self) -> None:
        self.is_encrypted, self.pairings = False, 0
        self.request = self.response = self.random = self.short_term_key = self.long_term_key = b''

        # Each is a type and an address. The controller fills them in for each link.
        self.central = self.peripheral = bytes(7)

    def answer(self, message: bytes) -> bytes | None:
        if message[0] == 0x01:
            keys = ENCRYPTION_KEY if message[3] & BONDING else 0
            self.request, self.response = message, bytes([0x02, NO_INPUT_NO_OUTPUT, 0, BONDING, 16, 0, keys])
            self.random = os.urandom(16)
            return self.response
        if message[0] == 0x03:
            first = self.central[:1] + self.peripheral[:1] + self.request + self.response
            second = self.peripheral[1:] + self.central[1:] + bytes(4)
            return b'\x03' + encrypt(xor(encrypt(xor(self.random, first)), second))
        if message[0] == 0x04:
            self.short_term_key = encrypt(message[1:9] + self.random[:8])
            return b'\x04' + self.random
        return None

    def start_encryption(self, key: bytes) -> list[bytes]:
        """Encrypts the link if the key is right, and returns the messages that hand a new bond's key over."""
        self.is_encrypted = key in (self.short_term_key, self.long_term_key)
        if key != self.short_term_key or not self.response[6]:
            return []
        self.short_term_key, self.long_term_key, self.pairings = b'', os.urandom(16), self.pairings + 1
        return [b'\x06' + self.long_term_key, b'\x07' + os.urandom(10)]
