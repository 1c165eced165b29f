"""Breaks Bluetooth in the ways that a home does. Each step begins and ends with the three WitMotions streaming."""
import time

from rig import (
    SITES, address, configure, expect, journal, messages, problems, radio, reached, recovers, restart, sh, wait, witmotions)

LONGEST_DROPOUT_S = 3


def drop_out(what: str, how: str = 'cut(sensors[0])', breaks_link: bool = True) -> None:
    """The cost is how long the sensor had nobody to send to. The gateway must then also say that it streams."""
    began, links = time.time(), radio('sensors[0].connections')
    radio(f'sensors[0].longest_silence = 0; {how}')
    cost = wait(lambda: (silence := radio('sensors[0].longest_silence')) > 0.9 and silence)
    if breaks_link:
        is_back = reached('streaming', began + 0.9, SITES[:1]) is not None
    else:
        is_back = radio('sensors[0].connections') == links
    expect(f'a dropout of 1 s {what} costs {cost:.1f} s', cost and cost < LONGEST_DROPOUT_S and is_back, problems(began))


def dropouts() -> None:
    drop_out('that the link outlasts', 'fade(sensors[0])', breaks_link=False)
    drop_out('that breaks the link')
    drop_out('in which the sensor restarts', 'reboot(sensors[0])')

    # The worst moment for the other to be heard is just before this one is back.
    drop_out('together with another that comes back too faint to connect',
             'cut(sensors[0]); cut(sensors[1], 0.84); sensors[1].is_faint = True')
    began = time.time()
    radio('sensors[1].is_faint = False')
    recovers('the other is no longer faint', began, SITES[1:2])
    radio('only(sensors[0])')
    time.sleep(3)
    drop_out('while two others have just gone')
    wait(lambda: radio('controllers[0].is_scanning and controllers[0].is_active'))
    drop_out('during a scan for those')
    radio('sensors[1].is_faint = True; only(*sensors[:2])')
    wait(lambda: radio('bool(controllers[0].connecting)'))
    drop_out('while another is heard but too faint to connect')
    began = time.time()
    radio('sensors[1].is_faint = False; only(*sensors)')
    recovers('their return', began, SITES[1:])


def patient_out() -> None:
    """For long enough that an adapter under suspicion would be warned of, at 30 s, and alerted, at 60 s."""
    began = time.time()
    radio('only()')
    expect(f"sensors that leave have no signal: {reached('no-signal', began)} s", reached('no-signal', began) is not None)
    time.sleep(began + 72 - time.time())
    alerts = [alert for _, alert in messages('record/alert', began) if alert['data']['code'] == 'bluetooth-adapter']
    log = journal(began)
    expect('that raises no warning or alert about the adapter', not alerts and '[220' not in log, f'{alerts}\n{log}')
    began = time.time()
    radio('only(*sensors)')
    recovers('the patient comes home', began)


def restart_bluetooth() -> None:
    for command in ('systemctl restart bluetooth', 'systemctl kill -s KILL bluetooth', 'bluetoothctl power off'):
        began = time.time()
        sh(command)
        reached('no-signal', began, seconds=3)
        recovers(command, began)
        expect('no raw D-Bus error is shown', 'freedesktop' not in problems(began), problems(began))


def rfkill() -> None:
    began = time.time()
    sh('rfkill block bluetooth')
    time.sleep(8)
    latest = {sensor['site']: sensor['problem'] for _, sensor in messages('sensor/', began)}
    expect('a blocked adapter is called so', all('rfkill unblock' in (latest.get(site) or '') for site in SITES), problems(began))
    log = journal(began, 'bluetooth')
    expect('bluetoothd is not pestered', log.count('Failed to set mode') <= 2, log)
    began = time.time()
    sh('rfkill unblock bluetooth')
    recovers('rfkill unblock', began)


def unplug_adapter() -> None:
    began = time.time()
    radio('unplug(0)')
    expect('a missing adapter is called so', wait(lambda: 'no Bluetooth adapter' in problems(began)), problems(began))
    began = time.time()
    radio('plug()')
    recovers('another adapter is plugged in', began)
    expect('that too gets the connection parameters', radio('controllers[0].parameters') == (30, 30, 1800))


def failed_connections() -> None:
    faults = {'missed_connections = 5': 'five connections that fail', 'missed_subscriptions = 1': 'a cut subscription'}
    for fault, what in faults.items():
        began = time.time()
        radio(f'sensors[0].{fault}; sensors[0].attach(None)')
        reached('no-signal', began, SITES[:1])
        recovers(what, began, SITES[:1])


def stuck_controller() -> None:
    began = time.time()
    radio('controllers[0].is_deaf = True')
    reached('no-signal', began)
    recovers('a controller goes deaf until it is reset', began, seconds=90)


def pending_connect() -> None:
    """As after a kill in mid-connection."""
    sh('systemctl stop rehab-gateway')
    radio('only(*sensors[1:])')
    sh(f"busctl call --expect-reply=no org.bluez /org/bluez/hci0/dev_{address(1).replace(':', '_')} org.bluez.Device1 Connect")
    began = restart()
    reached('streaming', began, SITES[1:])
    radio('only(*sensors)')
    recovers('a Connect left pending', began)


def controller_full() -> None:
    sh('systemctl stop rehab-gateway')
    wait(lambda: not radio('len(controllers[0].links)'))
    radio('controllers[0].limit = 2')
    began = restart()
    expect('a full controller is suspected', wait(lambda: 'limit of connections' in problems(began)), problems(began))
    radio('plug()')
    recovers('a second adapter is plugged in', began)
    links = radio('[len(controller.links) for controller in controllers]')
    expect(f'the third sensor has moved to it: {links}', links == [2, 1])
    radio('unplug(1); controllers[0].limit = 8')


def dual_mode() -> None:
    """A sensor with a public address whose advertisement lacks the flag "BR/EDR not supported"."""
    configure([{'Site': 'hand-left', 'Protocol': 'witmotion', 'Bluetooth': address(7)}])
    radio('only(*sensors, dual)')
    recovers('a sensor claims classic Bluetooth too', restart(), ['hand-left'])
    radio('only(*sensors)')
    configure(witmotions())
