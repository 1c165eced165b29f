"""python3-dbusmock's BlueZ with GATT added, on the bus that the first argument names.

It decides nothing. Each call that a client makes goes to MockBlueZ.cs as a question, over one connection to the socket that
the second argument names; orders come back over another. Both are lines of words parted by tabs.
"""
import os
import socket
import sys

import dbus
import dbus.mainloop.glib
import dbus.service
from dbusmock import mockobject
from gi.repository import GLib

ADAPTER, DEVICE, CHARACTERISTIC = 'org.bluez.Adapter1', 'org.bluez.Device1', 'org.bluez.GattCharacteristic1'
objects = mockobject.objects


def connect():
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(sys.argv[2])
    return connection


def ask(*words):
    questions.write('\t'.join(words) + '\n')
    questions.flush()
    error, text = questions.readline().rstrip('\n').split('\t')
    if error:
        raise dbus.exceptions.DBusException(text, name='org.bluez.Error.' + error)
    return text


def change(path, interface, **properties):
    objects[path].props[interface].update(properties)
    signal = dbus.lowlevel.SignalMessage(path, dbus.PROPERTIES_IFACE, 'PropertiesChanged')
    signal.append(interface, properties, [], signature='sa{sv}as')
    bus.send_message(signal)


def add_adapter(name):
    path = root.AddAdapter(name, 'gateway')
    objects[path].AddMethod(ADAPTER, 'StartDiscovery', '', '', lambda _: ask('StartDiscovery', path) or None)
    objects[path].AddMethod(ADAPTER, 'StopDiscovery', '', '', lambda _: ask('StopDiscovery', path) or None)
    objects[path].AddMethod(ADAPTER, 'RemoveDevice', 'o', '', lambda _, device: ask('RemoveDevice', device) or forget(device))


def add_device(path, name):
    if path in objects:
        return
    adapter, device = path.split('/')[-2:]
    root.AddDevice(adapter, device[len('dev_'):].replace('_', ':'), name)
    objects[path].AddMethod(DEVICE, 'Connect', '', '', lambda _: ask('Connect', path) or change(path, DEVICE, Connected=True))
    objects[path].AddMethod(DEVICE, 'Pair', '', '', lambda _: ask('Pair', path) or change(path, DEVICE, Paired=True))
    objects[path].AddMethod(DEVICE, 'Disconnect', '', '', lambda _: ask('Disconnect', path) or drop(path))


def add_characteristic(path, uuid, mtu):
    properties = {'UUID': uuid, 'MTU': dbus.UInt16(mtu), 'Flags': dbus.Array(['read', 'write', 'notify'], signature='s')}
    root.AddObject(path, CHARACTERISTIC, properties, [
        ('ReadValue', 'a{sv}', 'ay', lambda *_: bytes.fromhex(ask('ReadValue', path))),
        ('WriteValue', 'aya{sv}', '', lambda _, value, __: ask('WriteValue', path, bytes(value).hex()) or None),
        ('StartNotify', '', '', lambda _: ask('StartNotify', path) or None),
    ])


def resolve(path, mtu, *uuids):
    if path not in objects:
        return
    for index, uuid in enumerate(uuids):
        if f'{path}/service0010/char{index:04}' not in objects:
            add_characteristic(f'{path}/service0010/char{index:04}', uuid, int(mtu))
    change(path, DEVICE, Connected=True, ServicesResolved=True)


def drop(path):
    for child in [known for known in objects if known.startswith(path + '/')]:
        root.RemoveObject(child)
    if path in objects:
        change(path, DEVICE, ServicesResolved=False, Connected=False)


def forget(path):
    if path in objects:
        drop(path)
        root.RemoveObject(path)


def notify(path, value):
    if path in objects:
        change(path, CHARACTERISTIC, Value=dbus.ByteArray(bytes.fromhex(value)))


def obey(*_):
    received = orders.recv(65536)
    if not received:
        sys.exit()
    *lines, unfinished[:] = (unfinished + received).split(b'\n')
    for line in lines:
        order, *words = line.decode().split('\t')
        ORDERS[order](*words)
    return True


def on_adapter_changed(_, changed, __, path):
    if 'Powered' in changed:
        ask('PowerOn' if changed['Powered'] else 'PowerOff', path)


ORDERS = {
    'adapter': add_adapter, 'device': add_device, 'resolve': resolve, 'drop': drop, 'forget': forget, 'notify': notify,
    'off': lambda path: change(path, ADAPTER, Powered=False),
    'ready': lambda: ask('Ready', '/'),
}

dbus.mainloop.glib.DBusGMainLoop(set_as_default=True)
bus = dbus.bus.BusConnection(sys.argv[1])
root = objects['/'] = mockobject.DBusMockObject(
    dbus.service.BusName('org.bluez', bus), '/', 'org.bluez.Mock', {}, logfile=os.devnull, is_object_manager=True)
root.AddTemplate('bluez5', {})
bus.add_signal_receiver(on_adapter_changed, 'PropertiesChanged', arg0=ADAPTER, path_keyword='path')
orders, questions, unfinished = connect(), connect().makefile('rw'), bytearray()
GLib.io_add_watch(orders.fileno(), GLib.PRIORITY_DEFAULT, GLib.IO_IN | GLib.IO_HUP, obey)
GLib.MainLoop().run()
