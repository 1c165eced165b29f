"""The air: imitated sensors behind virtual controllers. The steps steer it by sending lines of Python to its socket."""
import os
import select
import socket
from time import monotonic as now

from controller import Controller
from device import Device
from open_sensor import OpenSensor
from polar import Polar
from shimmer import Shimmer
from witmotion import BluetoothWitMotion

CONTROL = '/run/radio.sock'
TICK_S = 0.04

sensors = [BluetoothWitMotion(number) for number in (1, 2, 3)]
homemade, shimmer, polar, dual = OpenSensor(4), Shimmer(5), Polar(6), BluetoothWitMotion(7)
dual.is_random, dual.claims_classic = False, True
devices: list[Device] = [*sensors, homemade, shimmer, polar, dual]
controllers: list[Controller] = []
plugged = 0


def plug() -> None:
    global plugged
    plugged += 1
    controllers.append(Controller(plugged, devices))


def unplug(index: int) -> None:
    controller = controllers.pop(index)
    controller.reset()
    os.close(controller.descriptor)


def only(*wanted: Device) -> None:
    """Switches these on, and the others off."""
    for device in devices:
        device.switch(device in wanted)


def fade(sensor: Device, seconds: float = 1) -> None:
    sensor.silent_until = now() + seconds


def cut(sensor: Device, seconds: float = 1) -> None:
    """The controller knows at once that the link is gone, as when the sensor has asked for a short supervision timeout."""
    fade(sensor, seconds)
    sensor.attach(None)


def reboot(sensor: Device) -> None:
    """The sensor forgets its link, which the controller learns only from the supervision timeout."""
    for link in controllers[0].links.values():
        link.is_abandoned |= link.device is sensor
    cut(sensor)


def steer(client: socket.socket) -> None:
    """Answers with the value of an expression, None for a statement, or the error."""
    code = client.recv(65536).decode()
    try:
        try:
            compiled = compile(code, 'step', 'eval')
        except SyntaxError:
            compiled = compile(code, 'step', 'exec')
        client.sendall(repr(eval(compiled, globals())).encode())
    except Exception as error:
        client.sendall(f'{code}: {error!r}'.encode())


def main() -> None:
    only(*sensors)
    plug()
    control = socket.socket(socket.AF_UNIX)
    control.bind(CONTROL)
    control.listen()
    ticked = 0.0
    while True:
        waiting = {controller.descriptor: controller for controller in controllers}
        ready = select.select([*waiting, control], [], [], max(0, ticked + TICK_S - now()))[0]
        for descriptor in waiting.keys() & ready:
            waiting[descriptor].read()
        if control in ready:
            with control.accept()[0] as client:
                steer(client)
        if now() - ticked >= TICK_S:
            ticked = now()
            for part in [*controllers, *devices]:
                part.tick()


if __name__ == '__main__':
    main()
