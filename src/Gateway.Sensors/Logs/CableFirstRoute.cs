using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Logs;

/// <summary>The way to a Bluetooth sensor whose log is better fetched while it charges over USB.</summary>
/// <param name="address">Its Bluetooth address, which is also its USB serial number.</param>
/// <param name="radio">The way to it when it is not plugged in.</param>
/// <param name="cableAt">Makes the way to it by a port.</param>
/// <param name="settings">Says where ports are listed.</param>
/// <param name="clock">Times the pause after a failure.</param>
internal sealed class CableFirstRoute(
    string address, ISensorRoute radio, Func<string, ISensorRoute> cableAt, LinkSettings settings, SteadyClock clock)
        : ISensorRoute
{
    /// <summary>A port that fails is left alone for this many slow retries, which is ten minutes.</summary>
    private const int RetriesAfterFailure = 150;

    private ISensorRoute? _cable;
    private double _cableAllowedS, _lookedS = double.NegativeInfinity;
    private string? _port;

    public bool HasBetterWay => _cable is null && FindPort() is not null;

    public Task<(ILink Link, ISensorDriver Driver)> ConnectAsync(SensorSession session, CancellationToken cancel)
    {
        _cable?.Dispose();
        _cable = FindPort() is { } port ? cableAt(port) : null;
        return (_cable ?? radio).ConnectAsync(session, cancel);
    }

    public void OnStreaming() => (_cable ?? radio).OnStreaming();

    public Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel)
    {
        if (_cable is not null) _cableAllowedS = clock.NowS + RetriesAfterFailure * settings.SlowRetry.TotalSeconds;
        return (_cable ?? radio).OnFailureAsync(fault, session, cancel);
    }

    public void Dispose()
    {
        _cable?.Dispose();
        radio.Dispose();
    }

    private string? FindPort()
    {
        if (clock.NowS < _cableAllowedS) return null;
        if (clock.NowS - _lookedS < settings.Watch.TotalSeconds) return _port;
        _lookedS = clock.NowS;
        var serialNumber = address.Replace(":", "", StringComparison.Ordinal);
        try
        {
            // udev removes the folder with its last port.
            return _port = !Directory.Exists(settings.PortsById) ? null : Array.Find(
                Directory.GetFiles(settings.PortsById),
                path => Path.GetFileName(path).Contains(serialNumber, StringComparison.OrdinalIgnoreCase));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return _port = null;
        }
    }
}
