"""The virtual machine, seen from the host: its power, its agent and its USB sockets. It has no network."""
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
import uuid
from pathlib import Path

GUEST = Path(__file__).parent / 'guest'
WORK = Path(os.environ['WORK'])
SHARE = WORK / 'share'

# The guest's clock advances 2 ns for each instruction, and with the host's only while it idles. So it is a machine of 500
# million instructions a second however busy the host is, and its timings and processor times can be compared between runs.
CLOCK = ['-icount', 'shift=1,sleep=on', '-rtc', 'clock=vm']

# Only ends a hung step. The steps keep their own deadlines, by the guest's clock.
HUNG_S = 900


def connect(name: str) -> socket.socket:
    link = socket.socket(socket.AF_UNIX)
    link.connect(str(WORK / f'{name}.sock'))
    return link


def run(command: str, wait_s: float = HUNG_S) -> tuple[int, str]:
    """The exit code and output of a shell command in the guest."""
    request = {'id': uuid.uuid4().hex, 'command': command}
    with connect('agent') as link:
        link.settimeout(wait_s)
        link.sendall(json.dumps(request).encode() + b'\n')
        for line in link.makefile():
            if request['id'] in line:
                reply = json.loads(line)
                return reply['code'], reply['output']
    raise OSError('the VM has gone')


def monitor(command: str) -> None:
    with connect('monitor') as link:
        link.sendall(command.encode() + b'\n')
        heard = b''
        while heard.count(b'(qemu)') < 2:
            heard += link.recv(65536)


def share(packages: dict[str, Path]) -> None:
    SHARE.mkdir(exist_ok=True)
    (SHARE / 'baseline.deb').unlink(missing_ok=True)
    shutil.copytree(GUEST, SHARE, dirs_exist_ok=True)
    for name, path in packages.items():
        shutil.copy(path, SHARE / name)


def start(is_fresh: bool) -> None:
    if is_fresh:
        subprocess.run(['cp', '--sparse=always', WORK / 'base.img', WORK / 'disk.img'], check=True)
    subprocess.run([
        'qemu-system-x86_64', '-accel', 'tcg', *CLOCK, '-cpu', 'Nehalem', '-m', '1024', '-nic', 'none', '-display', 'none',
        '-vga', 'none', '-kernel', WORK / 'vmlinuz', '-initrd', WORK / 'initrd.img',
        '-append', 'root=/dev/vda ro console=ttyS0 quiet mitigations=off cryptomgr.notests tsc=reliable',
        '-drive', f'file={WORK}/disk.img,format=raw,if=virtio', '-serial', f'file:{WORK}/console.log',
        '-virtfs', f'local,path={SHARE},mount_tag=rig,security_model=none,readonly=on',
        '-device', 'virtio-rng-pci', '-device', 'virtio-serial-pci', '-device', 'qemu-xhci',
        '-chardev', f'socket,id=agent,path={WORK}/agent.sock,server=on,wait=off',
        '-device', 'virtserialport,chardev=agent,name=agent',
        # An FTDI adapter, which is plugged in for as long as someone is connected to this socket.
        '-chardev', f'socket,id=usb,path={WORK}/usb.sock,server=on,wait=off', '-device', 'usb-serial,chardev=usb',
        '-monitor', f'unix:{WORK}/monitor.sock,server=on,wait=off', '-pidfile', WORK / 'qemu.pid', '-daemonize'], check=True)
    run('systemctl is-system-running --wait')


def process_id() -> int | None:
    """Of the qemu that start() began, if it still runs."""
    try:
        number = int((WORK / 'qemu.pid').read_text())
        return number if f'{WORK}/disk.img' in Path(f'/proc/{number}/cmdline').read_text() else None
    except (FileNotFoundError, ProcessLookupError):
        return None


def cut_power() -> None:
    if number := process_id():
        os.kill(number, signal.SIGKILL)
    while process_id():
        time.sleep(0.1)
    time.sleep(0.5)  # until its locks are gone too


class UsbSensor:
    """A WitMotion on the USB serial adapter, plugged in for the length of a `with`."""

    def __enter__(self) -> None:
        self.is_plugged = True
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def __exit__(self, *_: object) -> None:
        self.is_plugged = False
        self.thread.join()

    def serve(self) -> None:
        sys.path.append(str(GUEST))
        from witmotion import WitMotion
        sensor = WitMotion()
        with connect('usb') as link:
            link.setblocking(False)
            link.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
            while self.is_plugged:
                data = sensor.frames()
                if select.select([link], [], [], 0.02)[0]:
                    heard = link.recv(4096)
                    data += b''.join(sensor.obey(heard[at:at + 5]) for at in range(0, len(heard), 5))
                try:
                    link.send(data)
                except BlockingIOError:
                    pass  # qemu stops reading while the port is closed, and a real sensor's bytes would be lost too
