using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Open;

/// <summary>Reads a home-made sensor, over serial or Bluetooth LE. It streams unasked, and need have no log.</summary>
internal sealed class OpenDriver(SensorSession session, SerialLine? line, IGattLink? gatt) : ILoggingDriver
{
    public const string Service = "7e1a0001" + UuidTail, Notifications = "7e1a0002" + UuidTail, Commands = "7e1a0003" + UuidTail;

    private const string UuidTail = "-5c3b-4f6d-9a27-8b41d0c6e9f2";

    private readonly OpenDecoder _decoder = new(session.Output);
    private OpenLog? _log;
    private bool _isPaused;

    public static SensorProtocol Protocol { get; } = new("open", "sensor with the open protocol", [20, 25, 50, 100, 200], 100)
    {
        Serial = new(
            [115200, 230400, 460800, 921600, 57600],
            (line, session) => new OpenDriver(session, line, null),
            heard => Decoded.SamplesIn(heard, output => new OpenDecoder(output)) > 0),
        Bluetooth = new(
            Notifications, (gatt, session) => new OpenDriver(session, null, gatt), device => device.Services.Contains(Service)),
        LogRatesHz = [25, 20, 50, 100],
    };

    private bool TakesCommands => line is not null || gatt!.Has(Commands);

    public async Task StartAsync(CancellationToken cancel)
    {
        if (_log is null) await ListenForStreamAsync(cancel);
        if (!TakesCommands) return;

        _isPaused = false;
        session.BetweenArrivals(_decoder.ExpectNewStream);
        var rateHz = (int)session.Rates.AskedHz;
        byte[] rate = [(byte)rateHz, (byte)(rateHz >> 8)];
        if (await session.AskAsync(() => SendAsync(OpenFrame.Build(OpenFrame.SetRate, rate), cancel), rate, cancel) is null)
            session.LowRateCause = "It did not confirm that rate; set RateHz to the rate of its firmware.";
    }

    /// <summary>A pause lapses unless it is renewed, so that the next gateway on the same cable finds a stream.</summary>
    public Task PollAsync(CancellationToken cancel) => _isPaused ? StopAsync(cancel) : Task.CompletedTask;

    public async Task StopAsync(CancellationToken cancel)
    {
        _isPaused = _log is not null;
        if (_log is not null) await _log.DoAsync(OpenLogAction.PauseStream, 0, 0, cancel);
    }

    public async Task<string?> OpenAsync(CancellationToken cancel)
    {
        var log = _log = await ListenAsync(GattDelivery.Lossless, cancel);
        OpenLogStatus? status = null;
        async Task<bool> AnswersAsync()
        {
            for (var i = 0; i < 4 && status is null; i++) status = await log.TryAsync(OpenLogAction.PauseStream, cancel);
            return status is not null || session.Output.RateHz is not null;
        }

        var isThere = !TakesCommands || await (line?.FindBaudRateAsync(AnswersAsync) ?? AnswersAsync());
        if (!isThere) throw SensorFault.NoAnswer(Protocol.Product);
        _isPaused = true;
        return OpenLog.SerialNumberOf(status ?? throw SensorFault.Unusable(
            "Its firmware has no log. Add one as firmware-protocols/open.md describes, or set Log to false."));
    }

    public Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel) => _log!.KeepLoggingAsync(log, cancel);

    public Task<bool> FetchAsync(LogKeeper log, CancellationToken cancel) => _log!.FetchAsync(log, cancel);

    private async Task<OpenLog> ListenAsync(GattDelivery delivery, CancellationToken cancel)
    {
        var log = new OpenLog(session, SendAsync);
        _decoder.OnLogMessage = log.Take;
        var received = session.Through(_decoder.Push);
        if (line is null) await gatt!.SubscribeAsync(Notifications, received, delivery, cancel);
        else line.Listen(received);
        return log;
    }

    private async Task ListenForStreamAsync(CancellationToken cancel)
    {
        var log = await ListenAsync(GattDelivery.Stream, cancel);
        OpenLogStatus? status = null;
        async Task<bool> HasLogAsync() =>
            session.IsMeantToLog && TakesCommands && (status ??= await log.TryAsync(OpenLogAction.Ask, cancel)) is not null;

        // Many boards restart when their port opens, and take a second or two to come up.
        if (line is not null)
        {
            await line.FindBaudRateAsync(async () =>
                await HasLogAsync() || await session.WaitAsync(session.FirstSample, 3 * session.Settings.Reply, cancel));
        }

        if (!await HasLogAsync()) return;
        session.FoundLog = new LogCondition
        {
            IsRecording = status!.RateHz > 0 && status.Held < status.Capacity,
            MemoryUsedFraction = status.Capacity > 0 ? Math.Min(1, status.Held / (double)status.Capacity) : null,
        };
    }

    private Task SendAsync(byte[] frame, CancellationToken cancel) =>
        line?.WriteAsync(frame, cancel) ?? gatt!.WriteAsync(Commands, frame, cancel);
}
