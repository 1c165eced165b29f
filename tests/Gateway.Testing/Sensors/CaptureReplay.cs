using System.Globalization;
using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Capturing;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Testing.Sensors;

/// <summary>
/// Plays one connection from a file of <c>check --capture</c> to today's driver. Each command of the set-up releases what came
/// after it in the capture, at its recorded time, so a replay is quick and comes out the same on any machine.
/// </summary>
internal sealed class CaptureReplay : IGattLink, ISerialLink, ISensorListener
{
    private readonly List<Line> _all;
    private readonly Queue<Line> _traffic;
    private readonly List<Line> _reads;
    private readonly Dictionary<string, BytesHandler> _handlers = [];
    private readonly RecordedTime _time = new();
    private readonly Line _opening;

    private CaptureReplay(List<Line> connection)
    {
        (_all, _opening) = (connection, connection[0]);
        _traffic = new(connection.Where(line => line.Kind is TrafficKind.Sent or TrafficKind.Received));
        _reads = connection.FindAll(line => line.Kind == TrafficKind.Read);
    }

    public string Site => _opening.Site;

    public double RateHz { get; private set; }

    public List<ImuSample> Samples { get; } = [];

    /// <summary>The commands of the set-up that are not what was sent when the capture was made.</summary>
    public List<string> ChangedCommands { get; } = [];

    public Task<SensorFault> Broken { get; } = new TaskCompletionSource<SensorFault>().Task;

    public int? LongestNotificationBytes => _opening.Bytes is [var low, var high] ? low | high << 8 : null;

    /// <summary>Replays the longest connection of each sensor.</summary>
    public static async Task<CaptureReplay[]> RunAsync(string capture)
    {
        // An interrupted capture may end in half a line.
        var rows = capture.ReplaceLineEndings("\n").Split('\n')[..^1];
        if (rows.FirstOrDefault() != CaptureWriter.FirstLine) throw new FormatException("This is no capture of version 1.");
        Dictionary<string, Sensor> sensors = [];
        foreach (var (index, row) in rows.Index().Skip(1).Where(row => row.Item.Trim() != ""))
        {
            try
            {
                Add(sensors, row.TrimEnd().Split(' '));
            }
            catch (FormatException cause)
            {
                throw new FormatException($"Line {index + 1} of the capture is damaged. {cause.Message}", cause);
            }
        }

        return await Task.WhenAll(sensors.Values.Where(sensor => sensor.Connections.Count > 0).Select(async sensor =>
        {
            var replay = new CaptureReplay(sensor.Connections.MaxBy(connection => connection.Count)!);
            await replay.PlayAsync(sensor.Protocol, sensor.RateHz);
            return replay;
        }));
    }

    public bool Has(string characteristic) => _all.Exists(line => line.Channel == characteristic);

    public Task BondAsync(CancellationToken cancel) => Task.CompletedTask;

    public Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel)
    {
        var read = _reads.Find(line => line.Channel == characteristic)
            ?? throw new SensorFault(FaultKind.Dropped, $"The capture has no more readings of {characteristic}.");
        _reads.Remove(read);
        return Task.FromResult(read.Bytes);
    }

    public Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel)
    {
        Deliver(isSetUp: false);
        if (!_traffic.TryDequeue(out var sent) || sent.Channel != characteristic || !sent.Bytes.SequenceEqual(value))
            ChangedCommands.Add(Convert.ToHexStringLower(value));
        Deliver(isSetUp: false);
        return Task.CompletedTask;
    }

    public Task WriteAsync(byte[] bytes, CancellationToken cancel) => WriteAsync("", bytes, GattWrite.Quickest, cancel);

    public Task SubscribeAsync(string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel)
    {
        _handlers[characteristic] = notified;
        return Task.CompletedTask;
    }

    public void Listen(BytesHandler received)
    {
        _handlers[""] = received;
        Deliver(isSetUp: false);
    }

    public void SetBaudRate(int baudRate)
    {
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    public void OnSamples(ReadOnlySpan<ImuSample> samples) => Samples.AddRange(samples);

    public void OnCondition(SensorCondition condition)
    {
    }

    public void OnAlert(string code, string message)
    {
    }

    private static void Add(Dictionary<string, Sensor> sensors, string[] words)
    {
        if (words is ["sensor", var site, var name, var rateHz])
        {
            var protocol = SensorProtocols.Find(name) ?? throw new FormatException($"There is no protocol '{name}'.");
            if (sensors.TryAdd(site, new(protocol, double.Parse(rateHz, CultureInfo.InvariantCulture), []))) return;
            throw new FormatException($"It names {site} a second time.");
        }

        var line = Line.Parse(words);
        var connections = sensors.GetValueOrDefault(line.Site)?.Connections
            ?? throw new FormatException($"No sensor line names '{line.Site}'.");
        if (line.Kind is TrafficKind.OpenedGatt or TrafficKind.OpenedSerial) connections.Add([]);
        if (connections.Count == 0) throw new FormatException($"It comes before any link to {line.Site}.");
        connections[^1].Add(line);
    }

    private async Task PlayAsync(SensorProtocol protocol, double rateHz)
    {
        RateHz = rateHz;
        var settings = new LinkSettings { Reply = TimeSpan.FromMilliseconds(20), CommandPause = TimeSpan.Zero };
        var session = new SensorSession(new SampleRates(rateHz, protocol.RatesHz), 0, new SteadyClock(_time), settings, this);
        var driver = _opening.Kind == TrafficKind.OpenedGatt
            ? protocol.Bluetooth!.CreateDriver(this, session)
            : protocol.Serial!.CreateDriver(new SerialLine(this, protocol.Serial.BaudRates), session);
        await driver.StartAsync(CancellationToken.None);
        Deliver(isSetUp: true);
        session.Close();
    }

    /// <summary>Up to the next command; or, once the set-up is done, to the end.</summary>
    private void Deliver(bool isSetUp)
    {
        while (_traffic.TryPeek(out var line) && (isSetUp || line.Kind == TrafficKind.Received))
        {
            _time.NowS = _traffic.Dequeue().TimeS;
            if (line.Kind == TrafficKind.Received) _handlers.GetValueOrDefault(line.Channel)?.Invoke(line.Bytes);
        }
    }

    private sealed record Sensor(SensorProtocol Protocol, double RateHz, List<List<Line>> Connections);

    private sealed record Line(double TimeS, string Site, TrafficKind Kind, string Channel, byte[] Bytes)
    {
        private static readonly Dictionary<string, TrafficKind> Kinds =
            Enum.GetValues<TrafficKind>().ToDictionary(CaptureWriter.Name);

        public static Line Parse(string[] words) => words is [var time, var site, var kind, var channel, var bytes]
            ? new(
                double.Parse(time, CultureInfo.InvariantCulture), site,
                Kinds.TryGetValue(kind, out var known) ? known : throw new FormatException($"There is no event '{kind}'."),
                channel == CaptureWriter.NoValue ? "" : channel,
                bytes == CaptureWriter.NoValue ? [] : Convert.FromHexString(bytes))
            : throw new FormatException("It should have five words.");
    }

    private sealed class RecordedTime : TimeProvider
    {
        public double NowS { get; set; }

        public override long GetTimestamp() => (long)(NowS * TimestampFrequency);

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch;
    }
}
