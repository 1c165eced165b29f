"""Sensors other than a WitMotion over Bluetooth LE."""
import re
import time
from pathlib import Path

from rig import (
    AS_SERVICE, address, configure, expect, journal, messages, problems, radio, reached, recovers, restart, run, sh, wait,
    witmotions)

USB_CHANGED = Path('/run/usb-changed')


def usb_configure() -> None:
    configure([{'Site': 'hand-right', 'Protocol': 'witmotion', 'Serial': '/dev/ttyUSB0', 'RateHz': 50}])
    USB_CHANGED.write_text(str(restart()))


def usb_plugged() -> None:
    began = float(USB_CHANGED.read_text())
    recovers('a USB sensor is plugged in', began, ['hand-right'])
    expect('there is no advice about groups', 'usermod' not in problems(began), problems(began))
    USB_CHANGED.write_text(str(time.time()))


def usb_unplugged() -> None:
    began = float(USB_CHANGED.read_text())
    expect('unplugging is noticed', reached('no-signal', began, ['hand-right']) is not None, problems(began))
    USB_CHANGED.write_text(str(time.time()))


def other_vendors() -> None:
    """The open protocol, a Shimmer3 over classic Bluetooth, and a Polar that answers only once bonded."""
    sh('systemctl stop rehab-gateway')
    radio('only(homemade, shimmer, polar)')
    sensors = [('wrist-left', 'open', 4), ('sternum', 'shimmer3', 5), ('wrist-right', 'polar', 6)]
    output = sh(f'{AS_SERVICE} scan --seconds 2')
    expect('scan lists all three, and pairs with none',
           all(f'"Protocol": "{protocol}", "Bluetooth": "{address(number)}"' in output for _, protocol, number in sensors)
           and radio('shimmer.pairings + polar.security.pairings') == 0, output)

    configure([{'Site': site, 'Protocol': protocol, 'Bluetooth': address(number)} for site, protocol, number in sensors])
    code, output = run(f'{AS_SERVICE} check')
    expect('check pairs, and each reads 1 g',
           code == 0 and len(re.findall(r' (0\.99|1\.00|1\.01) g at rest', output)) == 3, output)
    expect('the adapter is not left open to pairing', 'Pairable: no' in sh('bluetoothctl show'))

    # The restart makes bluetoothd read the keys back from disk, as it does after a boot.
    erases = radio('shimmer.flash_erases')
    sh('systemctl restart bluetooth')
    recovers('bluetoothd restarts, with no port bound', restart())
    counts = radio('shimmer.pairings, polar.security.pairings, shimmer.flash_erases')
    expect("the bonds are kept, and the Shimmer's flash is not written again", counts == (1, 1, erases), counts)


def log_download() -> None:
    configure([{'Site': 'wrist-left', 'Protocol': 'open', 'Bluetooth': address(4), 'Log': True}])
    radio('only(homemade); homemade.motion.is_moving = True')
    began, site = restart(), ['wrist-left']
    expect('a sensor is set to log', wait(lambda: radio('homemade.log_rate_hz and homemade.paused_until')), problems(began))

    time.sleep(2)
    left = time.time()
    radio('only()')
    expect('once it has left it is away', reached('away', left, site) is not None, problems(left))
    for command in ('check', 'scan --seconds 1'):
        output = sh(f'{AS_SERVICE} {command}')
        expect(f'{command} says so', 'away, and recording, memory' in output, output)

    time.sleep(max(0, left + 20 - time.time()))
    logged = radio('len(homemade.records)')
    radio(f'homemade.breaks_at = {logged - 30}; only(homemade)')
    expect(f'its {logged} records are fetched, though the link breaks midway',
           wait(lambda: radio(f'homemade.oldest >= {logged} and homemade.breaks_at is None')), problems(left) + journal(began))
    expect('none was released unread', radio('homemade.sent >= set(range(homemade.oldest))'))

    def late_seconds() -> int:
        minutes = [minute['data'] for _, minute in messages('record/use-minute', left)]
        return sum(minute['left']['measuredS'] for minute in minutes if minute.get('late'))

    # A gateway lets late data gather for ten minutes, but not across a restart.
    sh('systemctl kill -s KILL rehab-gateway')
    expect('after a kill, the time away is published as late minutes', wait(lambda: late_seconds() >= 15, 60),
           f"{messages('record/', left)}\n{journal(began)}")

    radio('only(*sensors)')
    configure(witmotions())
    recovers('the configuration is put back', restart())
