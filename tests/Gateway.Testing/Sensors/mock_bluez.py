"""The D-Bus end of a mock BlueZ, on the bus that the first argument names.

It decides nothing. Calls go to MockBlueZ.cs, and orders come back, as lines of JSON over the socket that the second argument
names. Any call may be answered late or never, as the real one's are.
"""
import json
import socket
import sys
from typing import Any, Callable

import dbus
import dbus.lowlevel
import dbus.mainloop.glib
from gi.repository import GLib

TYPES: dict[str, Callable[[Any], Any]] = {
    'RSSI': dbus.Int16, 'MTU': dbus.UInt16, 'Class': dbus.UInt32, 'Flags': lambda flags: dbus.Array(flags, signature='s'),
}
objects: dict[str, dict[str, dict[str, Any]]] = {}
unanswered: dict[int, dbus.lowlevel.MethodCallMessage] = {}
sockets: dict[str, socket.socket] = {}
unfinished = bytearray()
calls = 0


def tell(name: str, path: str, *arguments: Any, number: int = 0, sender: str = '') -> None:
    words = [word.hex() if isinstance(word, bytes) else word if isinstance(word, str) else json.dumps(word) for word in arguments]
    call = {'Number': number, 'Name': name, 'Path': path, 'Sender': sender, 'Arguments': words}
    host.sendall(json.dumps(call).encode() + b'\n')


def answer(call: dbus.lowlevel.MethodCallMessage, signature: str = '', *values: Any) -> None:
    message = dbus.lowlevel.MethodReturnMessage(call)
    message.append(*values, signature=signature)
    bus.send_message(message)


def on_message(_: Any, message: dbus.lowlevel.Message) -> int:
    global calls
    if not isinstance(message, dbus.lowlevel.MethodCallMessage):
        return dbus.lowlevel.HANDLER_RESULT_NOT_YET_HANDLED
    if message.get_member() == 'GetManagedObjects':
        answer(message, 'a{oa{sa{sv}}}', objects)
    elif message.get_path() not in objects and message.get_path() != '/org/bluez':
        text = f'Method "{message.get_member()}" on interface "{message.get_interface()}" doesn\'t exist\n'
        bus.send_message(dbus.lowlevel.ErrorMessage(message, 'org.freedesktop.DBus.Error.UnknownObject', text))
    else:
        calls += 1
        unanswered[calls] = message
        arguments = message.get_args_list(byte_arrays=True)
        tell(message.get_member(), message.get_path(), *arguments, number=calls, sender=message.get_sender())
    return dbus.lowlevel.HANDLER_RESULT_HANDLED


def reply(number: int, value: str | None) -> None:
    answer(unanswered.pop(number), *([] if value is None else ['ay', bytes.fromhex(value)]))


def refuse(number: int, name: str, text: str) -> None:
    bus.send_message(dbus.lowlevel.ErrorMessage(unanswered.pop(number), name, text))


def change(path: str, interface: str, properties: dict[str, Any]) -> None:
    """Makes the object if it is new. A property given as null is invalidated."""
    changed = {name: TYPES.get(name, lambda same: same)(value) for name, value in properties.items() if value is not None}
    known = objects.setdefault(path, {}).setdefault(interface, {})
    known.update(changed)
    gone = [name for name in properties if name not in changed and known.pop(name, None) is not None]
    signal(path, interface, changed, gone)


def signal(path: str, interface: str, changed: dict[str, Any], gone: list[str]) -> None:
    message = dbus.lowlevel.SignalMessage(path, dbus.PROPERTIES_IFACE, 'PropertiesChanged')
    message.append(interface, changed, gone, signature='sa{sv}as')
    bus.send_message(message)


def remove(start: str) -> None:
    """Removes the objects whose paths start so."""
    for path in [path for path in objects if path.startswith(start)]:
        del objects[path]


def close(start: str) -> None:
    for path in [path for path in sockets if path.startswith(start)]:
        sockets.pop(path).close()


def open_socket(path: str, kind: int) -> dbus.types.UnixFd:
    close(path)
    sockets[path], theirs = socket.socketpair(type=kind)
    theirs.setblocking(False)
    with theirs:
        return dbus.types.UnixFd(theirs)


def acquire(number: int, path: str, mtu: int) -> None:
    answer(unanswered.pop(number), 'hq', open_socket(path, socket.SOCK_SEQPACKET), mtu)


def send(path: str, value: str) -> None:
    """A full socket makes this wait, where bluetoothd would drop the value, since tests play faster than any radio."""
    try:
        if path in sockets:
            sockets[path].sendall(bytes.fromhex(value))
    except OSError:
        close(path)


def connect_profile(number: int, device: str, owner: str, profile: str) -> None:
    descriptor = open_socket(device, socket.SOCK_STREAM)
    ours = sockets[device]

    def on_readable(*_: Any) -> bool:
        if sockets.get(device) is not ours:
            return False
        try:
            data = ours.recv(4096)
        except OSError:
            data = b''
        tell('SerialData' if data else 'SerialClosed', device, data)
        return bool(data)

    GLib.io_add_watch(ours.fileno(), GLib.PRIORITY_DEFAULT, GLib.IO_IN | GLib.IO_HUP | GLib.IO_NVAL, on_readable)
    bus.call_async(owner, profile, 'org.bluez.Profile1', 'NewConnection', 'oha{sv}', [device, descriptor, {}],
                   lambda: reply(number, None), lambda _: refuse(number, 'org.bluez.Error.Failed', 'br-connection-refused'))


def ask_pin(number: int, device: str, owner: str, agent: str) -> None:
    bus.call_async(owner, agent, 'org.bluez.Agent1', 'RequestPinCode', 'o', [device],
                   lambda pin: tell('Pin', device, pin, number=number), lambda _: tell('Pin', device, '', number=number))


def obey(*_: Any) -> bool:
    received = host.recv(65536)
    if not received:
        sys.exit()
    *lines, unfinished[:] = (unfinished + received).split(b'\n')
    for line in lines:
        order, *words = json.loads(line)
        ORDERS[order](*words)
    return True


ORDERS: dict[str, Callable[..., None]] = {
    'reply': reply, 'refuse': refuse, 'change': change, 'remove': remove, 'close': close, 'acquire': acquire, 'send': send,
    'connect-profile': connect_profile, 'ask-pin': ask_pin,
    'signal': lambda path, value: signal(
        path, 'org.bluez.GattCharacteristic1', {'Value': dbus.ByteArray(bytes.fromhex(value))}, []),
    'ready': lambda: (bus.request_name('org.bluez'), tell('Ready', '/'))[1],
}

dbus.mainloop.glib.DBusGMainLoop(set_as_default=True)
bus = dbus.bus.BusConnection(sys.argv[1])
bus.add_message_filter(on_message)
host = socket.socket(socket.AF_UNIX)
host.connect(sys.argv[2])
GLib.io_add_watch(host.fileno(), GLib.PRIORITY_DEFAULT, GLib.IO_IN | GLib.IO_HUP, obey)
GLib.MainLoop().run()
