using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.Polar.PolarFrames;

namespace Gateway.Sensors.Polar;

/// <summary>Streams a Polar 360 or Verity Sense, or keeps it recording. It cannot do both with the same quantity.</summary>
internal sealed class PolarDriver : ILoggingDriver
{
    public const string UuidTail = "-02e7-f387-1cad-8acd2d8df0c8", Data = "fb005c82" + UuidTail;
    public const string Battery = "00002a19-0000-1000-8000-00805f9b34fb";
    public const int RangeG = 8, RangeDegps = 2000;

    private readonly IGattLink _gatt;
    private readonly SensorSession _session;
    private readonly PolarControl _control;
    private readonly PolarFiles _files;
    private readonly Mailbox<Tuple<ClockReading>> _frameTimes;
    private PolarSettings? _gyroscopeOffer;
    private PolarStream? _stream;
    private PolarLog? _log;

    private PolarDriver(IGattLink gatt, SensorSession session)
    {
        (_gatt, _session) = (gatt, session);
        (_control, _files, _frameTimes) = (new(gatt, session), new(gatt, session), new(session.Clock.Time));
    }

    public static SensorProtocol Protocol { get; } = new("polar", "Polar 360 or Verity Sense", [50, 52], 50)
    {
        Bluetooth = new(
            Data,
            (gatt, session) => new PolarDriver(gatt, session),
            device => device.IsNamed("Polar 360") || device.IsNamed("Polar Loop") || device.IsNamed("Polar Sense"))
        {
            NeedsBonding = true,
        },
        LogRatesHz = [50, 52],
        LongestFrameS = 2,
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        if (_log is not null)
        {
            await _log.StopAsync(cancel);
        }
        else
        {
            await OpenAsync(cancel);
            if (await IsLeftRecordingAsync(cancel)) return;
        }

        var offer = await _control.ReadOfferAsync(Acceleration, cancel)
            ?? throw SensorFault.Unusable("It does not measure acceleration. Use a Polar 360 or a Verity Sense.");
        var rateHz = _session.Rates.AskedHz;
        var (accelerometer, refusal) = await TryStreamAsync(Acceleration, offer.Choose(rateHz, RangeG), cancel);
        if (accelerometer is null)
        {
            if (_log is not null) await _log.StartAsync(cancel);
            throw new SensorFault(FaultKind.Dropped, PolarControl.Explain(refusal));
        }

        var gyroscope = _gyroscopeOffer is null
            ? null
            : (await TryStreamAsync(AngularRate, _gyroscopeOffer.Choose(rateHz, RangeDegps), cancel)).InForce;
        _session.BetweenArrivals(
            () => (_stream, _session.Output.RateHz) = (new(_session.Output, accelerometer, gyroscope), accelerometer.RateHz));
    }

    public async Task PollAsync(CancellationToken cancel)
    {
        if (_gatt.Has(Battery) && await _gatt.ReadAsync(Battery, cancel) is [<= 100 and var percent, ..])
            _session.Output.BatteryPercent = percent;
    }

    public async Task StopAsync(CancellationToken cancel)
    {
        _session.BetweenArrivals(() => _stream = null);
        await StopStreamAsync(Acceleration, cancel);
        if (_log is not null) await _log.StartAsync(cancel);
        await StopStreamAsync(AngularRate, cancel);
    }

    public async Task<string?> OpenAsync(CancellationToken cancel)
    {
        await _gatt.BondAsync(cancel);
        await _control.ListenAsync(cancel);
        await _gatt.SubscribeAsync(Data, _session.Through(Take), cancel);
        await _files.ListenAsync(cancel);
        _gyroscopeOffer = await _control.ReadOfferAsync(AngularRate, cancel);
        _session.Output.Product = _gyroscopeOffer is null ? "Polar 360" : "Polar Verity Sense";
        if (_gyroscopeOffer is null) await new PolarCalendar(_files, _session.Clock).EnsureFirstUseAsync(cancel);

        // BlueZ keeps a connection, and with it the streams, of a gateway that was killed.
        await StopStreamAsync(Acceleration, cancel);
        await StopStreamAsync(AngularRate, cancel);
        return null;
    }

    public Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel)
    {
        _log ??= new(_control, _files, _session, log, _gyroscopeOffer is null ? null : ReadFrameClockAsync);
        return _log.KeepLoggingAsync(cancel);
    }

    public Task<bool> FetchAsync(LogKeeper log, CancellationToken cancel) => _log!.FetchAsync(cancel);

    private void Take(ReadOnlySpan<byte> frame)
    {
        if (_stream is not null) _stream.Push(frame);
        else if (frame.Length > HeaderBytes) _frameTimes.Post(new(new(TimeOf(frame), _session.ArrivalS)));
    }

    /// <summary>A recording is never stopped for a stream unless it will also be started again.</summary>
    private async Task<bool> IsLeftRecordingAsync(CancellationToken cancel)
    {
        if (await _control.ReadActivityAsync(Acceleration, cancel) != PolarControl.Recorded) return false;
        if (!_session.IsMeantToLog)
        {
            throw SensorFault.Unusable(
                "It is recording on board, and cannot stream as well. Set Log to true, or reset it to its factory settings.");
        }

        _session.FoundLog = new LogCondition { IsRecording = true };
        return _session.IsOnlyLogging = true;
    }

    /// <summary>The answer adds the scale to the settings that were asked for.</summary>
    private async Task<(PolarSettings? InForce, PolarStatus Status)> TryStreamAsync(
        byte type, byte[] settings, CancellationToken cancel)
    {
        var (status, added) = await _control.SendAsync([PolarControl.Start, type, .. settings], cancel);
        return (status == PolarStatus.Done ? new([.. settings, .. added]) : null, status);
    }

    private async Task StopStreamAsync(byte type, CancellationToken cancel)
    {
        if (await _control.ReadActivityAsync(type, cancel) == PolarControl.Streamed) await _control.StopAsync(type, cancel);
    }

    /// <summary>
    /// A Verity Sense's frames follow a change of its time only after a restart. So their clock is read from a frame, of the
    /// gyroscope, which can stream while acceleration is recorded.
    /// </summary>
    private async Task<ClockReading?> ReadFrameClockAsync(CancellationToken cancel)
    {
        _frameTimes.Clear();
        var (inForce, _) = await TryStreamAsync(AngularRate, _gyroscopeOffer!.Choose(_session.Rates.AskedHz, RangeDegps), cancel);
        if (inForce is null) return null;
        var reading = await _frameTimes.TakeAsync(_session.Settings.Silence, cancel);
        await _control.StopAsync(AngularRate, cancel);
        return reading?.Item1;
    }
}
