"""How the imitated sensors move."""
import math
import random
from time import monotonic as now
from typing import Iterator

Vector = tuple[float, float, float]


class Motion:
    """Lying flat, swinging about y while `is_moving`, or being shaken."""

    def __init__(self) -> None:
        self.is_moving, self.shaken_until = False, 0.0
        self.due: float | None = None

    def at(self, time: float) -> tuple[Vector, Vector]:
        """Acceleration in g and angular rate in degrees a second, 10 cm from the pivot."""
        size, hertz = (1.0, 3.0) if time < self.shaken_until else (0.6, 0.5) if self.is_moving else (0.0, 1.0)
        speed = 2 * math.pi * hertz
        angle, rate = size * math.sin(speed * time), size * speed * math.cos(speed * time)
        noise = 0.004 * (random.random() - 0.5)
        acceleration = (noise - math.sin(angle) - 0.01 * rate * rate, -noise, math.cos(angle) + 0.01 * speed * speed * angle)
        return acceleration, (0.0, math.degrees(rate), 0.0)

    def instants(self, rate_hz: float) -> Iterator[float]:
        """The times of the samples that have come due since the last call, or since `due` was cleared."""
        until = now()
        self.due = max(self.due or until, until - 2)
        while self.due <= until:
            yield self.due
            self.due += 1 / rate_hz


def counts(vector: Vector, per_unit: float) -> list[int]:
    return [round(part * per_unit) for part in vector]
