using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.MetaMotion.MetaMotionBoard;
using static Gateway.Sensors.MetaMotion.MetaMotionChip;
using static Gateway.Sensors.MetaMotion.MetaMotionDecoder;

namespace Gateway.Sensors.MetaMotion;

/// <summary>Streams an MbientLab MetaMotion R or S without stopping what it logs.</summary>
internal sealed class MetaMotionDriver : ILoggingDriver
{
    private const byte MagnetometerAveraging = 0x04, Magnetometer25Hz = 6, DataProcessor = 0x09;

    /// <summary>A magnetometer that is set up sooner than this after its first command stays silent.</summary>
    private static readonly TimeSpan MagnetometerWaking = TimeSpan.FromMilliseconds(200);

    private readonly SensorSession _session;
    private readonly MetaMotionBoard _board;
    private readonly MetaMotionDecoder _decoder;
    private readonly MetaMotionLog _log;
    private readonly MetaMotionReadout _readout;

    /// <summary>For each stream, the command that puts its chip back as the log needs it; null if it is not logged.</summary>
    private readonly List<(byte Module, byte Register, byte[]? Restore)> _streams = [];

    private bool _isKeepingLog, _mayBindEvents;

    private MetaMotionDriver(SensorSession session, IGattLink? gatt, SerialLine? line)
    {
        (_session, _board, _decoder) = (session, new(session, gatt, line), new(session.Output));
        (_log, _readout) = (new(_board, session), new(_board, session));
    }

    public static SensorProtocol Protocol { get; } = new("metamotion", "MbientLab MetaMotion", [25, 50, 100, 200], 100)
    {
        Bluetooth = new(
            Notifications,
            (gatt, session) => new MetaMotionDriver(session, gatt, null),
            device => device.IsNamed("MetaWear") || device.IsNamed("MetaMotion") || device.Services.Contains(Service)),
        Serial = new(
            [1_000_000],
            (line, session) => new MetaMotionDriver(session, null, line),
            heard => heard.AsSpan().IndexOf(MetaMotionUsbDecoder.Maker) >= 0),
        LogRatesHz = [25, 50, 100],
        UsbSerialIsAddress = true,
    };

    /// <summary>A board may give the space of fetched entries back only when its link ends.</summary>
    public bool NeedsNewLink => _readout.IsIdle && _readout.ConfirmedEntries > _log.CapacityEntries / 4;

    public async Task StartAsync(CancellationToken cancel)
    {
        if (!_isKeepingLog) await _board.ListenAsync(Take, GattDelivery.Stream, cancel);
        var logged = await FindLoggedModulesAsync(cancel);
        var rateHz = await ChooseRateAsync(logged, cancel);
        await _board.AskForIntervalAsync(7.5, rateHz > 100 ? 7.5 : 15, cancel);

        // Streams outlive connections, and the board's own fusion overrides the ranges.
        _streams.Clear();
        await _board.SendAsync([Fusion, Power, 0], cancel);
        var accelerometer = await ConfigureAsync(Accelerometer, rateHz, logged.Contains(Accelerometer), cancel);
        var gyroscope = await ConfigureAsync(Gyroscope, rateHz, logged.Contains(Gyroscope), cancel);
        if (!logged.Contains(Magnetometer)) await ConfigureMagnetometerAsync(cancel);
        _session.BetweenArrivals(() => _decoder.Expect(accelerometer, gyroscope));
        if (_mayBindEvents)
            await _board.OnDisconnectionAsync(_streams.ConvertAll(stream => stream.Restore ?? [stream.Module, Power, 0]), cancel);

        // A logged chip is running already and sends once it is routed, so it goes last, to begin with the others.
        var resting = _streams.FindAll(stream => stream.Restore is null);
        foreach (var (module, register, _) in resting) await _board.SendAsync([module, register, 1], cancel);
        foreach (var (module, _, _) in _streams) await _board.SendAsync([module, Sampling, 1, 0], cancel);
        foreach (var (module, _, _) in _streams) await _board.SendAsync([module, Power, 1], cancel);
        foreach (var (module, register, _) in _streams.Except(resting)) await _board.SendAsync([module, register, 1], cancel);
    }

    public async Task PollAsync(CancellationToken cancel) => await _board.SendAsync([Settings, BatteryRead], cancel);

    public async Task StopAsync(CancellationToken cancel)
    {
        foreach (var (module, register, restore) in _streams)
        {
            await (restore is null ? _board.PowerAsync(module, false, cancel) : _board.SendAsync(restore, cancel));
            await _board.SendAsync([module, register, 0], cancel);
        }

        if (_mayBindEvents) await _board.OnDisconnectionAsync([], cancel);
        if (_isKeepingLog) await _readout.RestAsync(cancel);
    }

    public Task<string?> OpenAsync(CancellationToken cancel)
    {
        _isKeepingLog = true;
        return _board.ListenAsync(Take, GattDelivery.Lossless, cancel);
    }

    public Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel) => _log.KeepLoggingAsync(log, cancel);

    public Task<bool> FetchAsync(LogKeeper log, CancellationToken cancel) => _readout.FetchAsync(log, _log, cancel);

    private void Take(ReadOnlySpan<byte> message)
    {
        if (message is [Logging, < ReadBit, ..]) _readout.Take(message);
        else _decoder.Push(message, _session.ArrivalS);
    }

    /// <summary>The modules that must keep running, at their range, because a log depends on them.</summary>
    private async Task<HashSet<byte>> FindLoggedModulesAsync(CancellationToken cancel)
    {
        _mayBindEvents = true;
        if (_isKeepingLog) return [Accelerometer];
        if (!await _log.IsRunningAsync(cancel)) return [];

        HashSet<byte> modules = [.. (await _board.ReadLoggersAsync(cancel)).Select(logger => logger.Module)];
        if (modules.Contains(Fusion)) throw SensorFault.Unusable(MetaMotionLog.AnothersLog);
        _session.FoundLog = await _log.DescribeAsync(cancel);

        // A log of anything else may be driven by events of its owner's, and a processor may feed on any chip.
        _mayBindEvents = modules.IsSubsetOf([Accelerometer, Gyroscope, Magnetometer]);
        return modules.Contains(DataProcessor) ? [Accelerometer, Gyroscope, Magnetometer] : modules;
    }

    /// <summary>A stream may make a log faster for a while, but never slower.</summary>
    private async Task<double> ChooseRateAsync(HashSet<byte> logged, CancellationToken cancel)
    {
        var rateHz = _session.Rates.AskedHz;
        foreach (var module in logged.Intersect([Accelerometer, Gyroscope]))
            rateHz = Math.Max(rateHz, RateHz((await _board.ReadAsync(module, Configuration, 2, cancel))[0]));
        return rateHz <= Protocol.RatesHz[^1] ? rateHz : throw SensorFault.Unusable(MetaMotionLog.AnothersLog);
    }

    private async Task<MetaMotionStream> ConfigureAsync(byte module, double wantedHz, bool isLogged, CancellationToken cancel)
    {
        var (chip, canPack) = await _board.IdentifyAsync(module, cancel);
        var logged = isLogged ? await _board.ReadAsync(module, Configuration, 2, cancel) : null;
        byte[]? restore = logged is null ? null : [module, Configuration, logged[0], logged[1]];
        if (!isLogged) await _board.PowerAsync(module, false, cancel);
        await _board.SendAsync([module, chip.Single, 0], cancel);
        await _board.SendAsync([module, chip.Packed, 0], cancel);

        // Data does not state its range, so the scale is taken from what the board says is in force.
        byte[] setting = [module, Configuration, chip.RateSetting(wantedHz), logged?[1] ?? chip.Ranges[0].Code];
        await _board.SendAsync(setting, cancel);
        if (await _board.TryReadAsync(module, Configuration, cancel) is { Length: >= 4 } inForce) setting = inForce;
        var rateHz = RateHz(setting[2]);
        if (chip.CountsPerUnit(setting[3]) is not { } counts || rateHz != (_session.Output.RateHz ??= rateHz))
            throw SensorFault.Unusable(MetaMotionLog.KeepsNoSettings);

        var stream = new MetaMotionStream(chip, canPack ? chip.Packed : chip.Single, counts);
        _streams.Add((module, stream.Register, restore));
        return stream;
    }

    private async Task ConfigureMagnetometerAsync(CancellationToken cancel)
    {
        if (await _board.TryReadAsync(Magnetometer, Description, cancel) is not [_, _, 0, ..]) return;
        await _board.PowerAsync(Magnetometer, false, cancel);
        await _board.SendAsync([Magnetometer, MagnetometerData, 0], cancel);
        await _board.SendAsync([Magnetometer, MagnetometerPacked, 0], cancel);
        await _session.DelayAsync(MagnetometerWaking, cancel);
        await _board.SendAsync([Magnetometer, MagnetometerAveraging, 0x04, 0x0E], cancel);
        await _board.SendAsync([Magnetometer, Configuration, Magnetometer25Hz], cancel);
        _streams.Add((Magnetometer, MagnetometerData, null));
    }
}
