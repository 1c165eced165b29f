using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Polar;

internal enum PolarStatus : byte
{
    Done = 0,
    UnknownType = 2,
    Unsupported = 3,
    AlreadySo = 6,
    OnCharger = 13,
    DiskFull = 14,
}

/// <summary>The control point of a Polar's measurement service, which starts and stops streams and recordings.</summary>
internal sealed class PolarControl(IGattLink gatt, SensorSession session)
{
    public const string Characteristic = "fb005c81" + PolarDriver.UuidTail;
    public const byte Offer = 1, Start = 2, Stop = 3, Status = 5, GetTrigger = 7, SetTriggerMode = 8, SetTrigger = 9;
    public const byte Answer = 0xF0;

    /// <summary>Added to a type: in a status, how it is being measured; in a command, that a recording is meant.</summary>
    public const byte Streamed = 0x40, Recorded = 0x80;

    private const int MostParts = 64, MostLooks = 25;

    private readonly Mailbox<byte[]> _answers = new(session.Clock.Time);

    public Task ListenAsync(CancellationToken cancel) =>
        gatt.SubscribeAsync(Characteristic, bytes => _answers.Post(bytes.ToArray()), GattDelivery.Lossless, cancel);

    public static string Explain(PolarStatus status) => status switch
    {
        PolarStatus.OnCharger => "It is on its charger, and measures again once it is taken off.",
        PolarStatus.DiskFull => LogKeeper.MemoryFull,
        _ => $"It refuses to measure (status {(int)status}). Charge it, and switch a Verity Sense to its heart-rate mode.",
    };

    public async Task<(PolarStatus Status, byte[] Parameters)> SendAsync(byte[] command, CancellationToken cancel)
    {
        _answers.Clear();
        await gatt.WriteAsync(Characteristic, command, GattWrite.WithResponse, cancel);
        List<byte> parameters = [];
        for (var i = 0; i < MostParts && await _answers.TakeAsync(session.Settings.Silence, cancel) is { } answer; i++)
        {
            if (answer is not [Answer, var answered, _, var status, ..] || answered != command[0]) continue;
            parameters.AddRange(answer.Skip(5));
            if (status != 0 || answer is not [_, _, _, _, not 0, ..]) return ((PolarStatus)status, [.. parameters]);
        }

        throw SensorFault.NoAnswer(PolarDriver.Protocol.Product);
    }

    /// <summary>Null if it does not measure that, or not in that way.</summary>
    public async Task<PolarSettings?> ReadOfferAsync(int type, CancellationToken cancel) =>
        await SendAsync([Offer, (byte)type], cancel) switch
        {
            (PolarStatus.Done, var offered) => new(offered),
            (PolarStatus.UnknownType or PolarStatus.Unsupported, _) => null,
            var (status, _) => throw new SensorFault(FaultKind.Dropped, Explain(status)),
        };

    /// <summary>Whether a type is <see cref="Streamed"/>, <see cref="Recorded"/> or neither.</summary>
    public async Task<int> ReadActivityAsync(byte type, CancellationToken cancel) =>
        Array.Find((await SendAsync([Status], cancel)).Parameters, entry => (entry & PolarFrames.TypeMask) == type)
        & (Streamed | Recorded);

    /// <summary>Returns once the measurement has ended, which for a recording can take a moment after the answer.</summary>
    public async Task StopAsync(byte type, CancellationToken cancel)
    {
        await SendAsync([Stop, type], cancel);
        for (var look = 0; await ReadActivityAsync(type, cancel) != 0; look++)
        {
            if (look == MostLooks) throw new SensorFault(FaultKind.Dropped, "It does not stop measuring. Switch it off and on.");
            await session.DelayAsync(2 * session.Settings.CommandPause, cancel);
        }
    }

    /// <summary>Has it record acceleration by itself whenever it is switched on or leaves its charger.</summary>
    public async Task<PolarStatus> RecordAtPowerOnAsync(byte[] settings, CancellationToken cancel)
    {
        var (_, trigger) = await SendAsync([GetTrigger], cancel);
        var status = trigger is [1, ..] ? PolarStatus.Done : (await SendAsync([SetTriggerMode, 1], cancel)).Status;
        if (status != PolarStatus.Done || (trigger is [_, .. var types] && ListsAcceleration(types))) return status;
        return (await SendAsync([SetTrigger, 1, PolarFrames.Acceleration, (byte)settings.Length, .. settings], cancel)).Status;
    }

    /// <summary>Each is whether it is on, its type and, if it is on, the length of its settings and those.</summary>
    private static bool ListsAcceleration(ReadOnlySpan<byte> triggers) => triggers switch
    {
        [1, PolarFrames.Acceleration, ..] => true,
        [0, _, .. var rest] => ListsAcceleration(rest),
        [1, _, var length, .. var rest] when length <= rest.Length => ListsAcceleration(rest[length..]),
        _ => false,
    };
}
