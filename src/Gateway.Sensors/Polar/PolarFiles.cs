using System.Text;
using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Polar;

/// <summary>A file, or a folder, whose path ends in a slash.</summary>
internal sealed record PolarEntry(string Path, string Name, long Bytes);

/// <summary>A Polar's file service, which also answers queries about its clock and its memory.</summary>
internal sealed class PolarFiles(IGattLink gatt, SensorSession session)
{
    public const string Requests = "fb005c51" + PolarDriver.UuidTail, DeviceNotices = "fb005c52" + PolarDriver.UuidTail;
    public const string HostNotices = "fb005c53" + PolarDriver.UuidTail;
    public const int Get = 0, Put = 1, Remove = 3;
    public const byte SetUtc = 1, SetLocalTime = 3, GetLocalTime = 4, GetSpace = 5, RequestSync = 13;

    private const int MostTries = 3, SmallestPacketBytes = 20;

    /// <summary>The sensor's flash can keep it from answering for many seconds.</summary>
    private const int MostQuietWaits = 30;

    private readonly Mailbox<PolarMessage> _answers = new(session.Clock.Time);
    private readonly PolarPackets _packets = new();

    public async Task ListenAsync(CancellationToken cancel)
    {
        await gatt.SubscribeAsync(DeviceNotices, _ => { }, GattDelivery.Lossless, cancel);
        await gatt.SubscribeAsync(Requests, session.Through(Take), GattDelivery.Lossless, cancel);
    }

    /// <summary>Null if there is no such file, or if <paramref name="goesOn"/>, told the bytes so far, says no.</summary>
    public async Task<ReadOnlyMemory<byte>?> ReadAsync(string path, Func<int, bool>? goesOn, CancellationToken cancel)
    {
        var answer = await ExchangeAsync(Request(Get, path, []), goesOn, cancel);
        return answer is null or { Result: PolarMessage.NoSuchFile } ? default(ReadOnlyMemory<byte>?) : DataOf(answer);
    }

    public async Task<List<PolarEntry>> ListAsync(string folder, CancellationToken cancel) =>
    [
        .. from entry in new Protobuf((await ReadAsync(folder, null, cancel)).GetValueOrDefault().Span).MessagesAt(1)
           let name = Encoding.UTF8.GetString(entry.BytesAt(1))
           select new PolarEntry(folder + name, name, entry.NumberAt(2)),
    ];

    public async Task WriteAsync(string path, byte[] contents, CancellationToken cancel) =>
        DataOf((await ExchangeAsync(Request(Put, path, contents), null, cancel))!);

    public async Task RemoveAsync(string path, CancellationToken cancel)
    {
        if (await ExchangeAsync(Request(Remove, path, []), null, cancel) is { Result: not PolarMessage.NoSuchFile } answer)
            DataOf(answer);
    }

    public async Task<PolarMessage> TryQueryAsync(byte query, byte[] parameters, CancellationToken cancel) =>
        (await ExchangeAsync([query, 0x80, .. parameters], null, cancel))!;

    public async Task<Protobuf> QueryAsync(byte query, byte[] parameters, CancellationToken cancel) =>
        new(DataOf(await TryQueryAsync(query, parameters, cancel)).Span);

    /// <summary>Tells the sensor that its files are about to be worked on.</summary>
    public async Task BeginSyncAsync(CancellationToken cancel)
    {
        await TryQueryAsync(RequestSync, [], cancel);
        await SendAsync(HostNotices, [0x08], cancel);
        await SendAsync(HostNotices, [0x00], cancel);
    }

    public async Task EndSyncAsync(CancellationToken cancel)
    {
        await SendAsync(HostNotices, [0x01, .. Protobuf.Number(1, 1)], cancel);
        await SendAsync(HostNotices, [0x09], cancel);
    }

    private static byte[] Request(int command, string path, byte[] contents)
    {
        byte[] header = [.. Protobuf.Number(1, command), .. Protobuf.Bytes(2, Encoding.UTF8.GetBytes(path))];
        return [(byte)header.Length, (byte)(header.Length >> 8), .. header, .. contents];
    }

    private static ReadOnlyMemory<byte> DataOf(PolarMessage answer) => answer.Result switch
    {
        0 => answer.Data,
        PolarMessage.Busy => throw SensorFault.Unusable("It is busy. Switch a Verity Sense to its heart-rate mode."),
        PolarMessage.BatteryLow => throw SensorFault.Unusable("Its battery is too low for its files to be read. Charge it."),
        _ => throw SensorFault.Unusable($"Its file service refuses (result {answer.Result}). Switch it off and on."),
    };

    private void Take(ReadOnlySpan<byte> packet)
    {
        if (_packets.Join(packet) is { } message) _answers.Post(message);
    }

    /// <summary>A message cannot be resumed, so one that loses a packet is asked for again.</summary>
    private async Task<PolarMessage?> ExchangeAsync(byte[] request, Func<int, bool>? goesOn, CancellationToken cancel)
    {
        for (var i = 0; i < MostTries; i++)
        {
            _answers.Clear();
            await SendAsync(Requests, request, cancel);
            var answer = await AwaitAnswerAsync(goesOn, cancel);
            if (answer is { Result: not PolarMessage.Damaged }) return answer;

            await gatt.WriteAsync(Requests, [0, 0, 0], cancel);
            await session.DelayAsync(session.Settings.Reply, cancel);
            session.BetweenArrivals(_packets.Abandon);
            if (answer is null) return null;
        }

        throw new SensorFault(FaultKind.Dropped, "Its files do not arrive whole. Bring it nearer.");
    }

    private async Task<PolarMessage?> AwaitAnswerAsync(Func<int, bool>? goesOn, CancellationToken cancel)
    {
        for (int quietWaits = 0, received = 0; quietWaits < MostQuietWaits;)
        {
            if (await _answers.TakeAsync(session.Settings.Reply, cancel) is { } answer) return answer;
            if (gatt.Broken.IsCompleted) throw await gatt.Broken;
            (quietWaits, received) = (_packets.ReceivedBytes == received ? quietWaits + 1 : 0, _packets.ReceivedBytes);
            if (goesOn?.Invoke(received) == false) return null;
        }

        throw SensorFault.NoAnswer(PolarDriver.Protocol.Product);
    }

    private async Task SendAsync(string characteristic, byte[] message, CancellationToken cancel)
    {
        foreach (var packet in PolarPackets.Cut(message, gatt.LongestNotificationBytes ?? SmallestPacketBytes))
            await gatt.WriteAsync(characteristic, packet, cancel);
    }
}
