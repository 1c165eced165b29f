"""What the steps have in common. Times are the guest's."""
import ast
import json
import socket
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

SITES = ['wrist-left', 'wrist-right', 'sternum']
AS_SERVICE = 'sudo -u rehab-gateway rehab-gateway'
CONFIGURATION, RECEIVED = Path('/etc/rehab-gateway/gateway.json'), Path('/run/mqtt.log')
Message = tuple[float, dict[str, Any]]


def address(number: int) -> str:
    return f'C2:3A:4B:00:00:{number:02X}'


def run(command: str) -> tuple[int, str]:
    done = subprocess.run(['timeout', '150', 'bash', '-c', command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    return done.returncode, done.stdout


def sh(command: str) -> str:
    return run(command)[1]


def radio(code: str) -> Any:
    """Runs a line of Python inside radio.py."""
    with socket.socket(socket.AF_UNIX) as link:
        link.connect('/run/radio.sock')
        link.sendall(code.encode())
        return ast.literal_eval(link.recv(65536).decode())


def unit(name: str) -> str:
    return sh(f'systemctl show rehab-gateway --value -p {name}').strip()


def journal(since: float, name: str = 'rehab-gateway') -> str:
    return sh(f'journalctl -u {name} --no-pager --no-hostname -q -S @{since:.0f}')


def expect(what: str, is_so: object, evidence: object = '') -> None:
    print('ok   ' if is_so else 'FAIL ', what, flush=True)
    if not is_so:
        for line in str(evidence).splitlines():
            print('       ', line, flush=True)


def wait(condition: Callable[[], Any], seconds: float = 40) -> Any:
    """The condition's first true value, or its last."""
    end = time.monotonic() + seconds
    while not (value := condition()) and time.monotonic() < end:
        time.sleep(0.25)
    return value


_lines: list[tuple[float, str, str]] = []
_read_to = 0


def messages(topic: str, since: float) -> list[Message]:
    """What a subscriber has received on the gateway's topics that start so."""
    global _read_to
    with RECEIVED.open('rb') as file:
        file.seek(_read_to)
        for line in [line for line in file if line.endswith(b'\n')]:
            _read_to += len(line)
            at, name, payload = line.decode().split(' ', 2)
            _lines.append((float(at), name.split('/', 3)[3], payload))
    return [(at, json.loads(text)) for at, name, text in _lines if at > since and name.startswith(topic) and '{' in text]


def reached(state: str, since: float, sites: list[str] = SITES, seconds: float = 40) -> float | None:
    """How long after `since` all the sites had come into the state and stayed there; None if they do not."""
    def latest() -> float | None:
        entered: dict[str, float] = {}
        for at, sensor in messages('sensor/', since):
            if sensor['state'] == state:
                entered.setdefault(sensor['site'], at)
            else:
                entered.pop(sensor['site'], None)
        return max(entered[site] for site in sites) if entered.keys() >= set(sites) else None

    at = wait(latest, seconds)
    return None if at is None else round(at - since, 1)


def problems(since: float) -> str:
    first: dict[str, str] = {}
    for at, sensor in messages('sensor/', since):
        first.setdefault(f"{sensor['site']} {sensor['state']}: {sensor['problem']}", f'+{at - since:.1f} s')
    return '\n'.join(f'{when} {problem}' for problem, when in first.items())


def recovers(what: str, since: float, sites: list[str] = SITES, seconds: float = 40) -> None:
    took = reached('streaming', since, sites, seconds)
    expect(f'streams after {what}: {took} s', took is not None, problems(since))


def witmotions() -> list[dict[str, Any]]:
    return [{'Site': site, 'Protocol': 'witmotion', 'Bluetooth': address(index + 1)} for index, site in enumerate(SITES)]


def configure(sensors: list[dict[str, Any]], trusts_clock: bool = True) -> None:
    """The VM has no time server, hence TrustClock."""
    CONFIGURATION.write_text(json.dumps({
        'Gateway': {'Id': 'home-1'}, 'Patient': {'Id': 'p-1', 'AffectedSide': 'left', 'TimeZone': 'Europe/Stockholm'},
        'Sensors': sensors, 'Storage': {'TrustClock': trusts_clock}}))


def restart() -> float:
    """Returns when the gateway was started."""
    sh('systemctl stop rehab-gateway')
    began = time.time()
    sh('systemctl start rehab-gateway')
    return began


def start_rig() -> None:
    """Starts the radio and the subscriber, unless they run."""
    if RECEIVED.exists():
        return
    RECEIVED.touch()
    topics = ' '.join(f"-t 'rehab/v1/+/{topic}'" for topic in ('sensor/+', 'record/+', 'live/use', 'health'))
    sh('modprobe hci_vhci; systemctl start bluetooth; systemd-run -u radio -p Nice=-10 python3 /run/radio.py; '
       'systemd-run -u subscriber -p Restart=always -p RestartSec=1 -p StartLimitIntervalSec=0 -p StandardError=null '
       f"-p StandardOutput=append:{RECEIVED} mosquitto_sub -F '%U %t %p' -q 1 {topics}")
    if not wait(lambda: 'true' in sh('busctl get-property org.bluez /org/bluez/hci0 org.bluez.Adapter1 Powered')):
        raise OSError('No adapter appeared.\n' + journal(0, 'radio'))
