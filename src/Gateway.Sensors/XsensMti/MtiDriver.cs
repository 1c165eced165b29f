using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.XsensMti.MtiDecoder;

namespace Gateway.Sensors.XsensMti;

/// <summary>Sets an Xsens MTi up over serial. One that sends acceleration already is used even if it ignores commands.</summary>
internal sealed class MtiDriver(SerialLine line, SensorSession session) : ISensorDriver
{
    public const byte GoToConfiguration = 0x30, GoToMeasuring = 0x10, SetOutputs = 0xC0;
    public const byte TooMuchOutput = 0x29;

    private const ushort EveryMessage = 0xFFFF;
    private const int Tries = 3, FastestFieldHz = 100;

    private readonly MtiDecoder _decoder = new(session.Output);

    public static SensorProtocol Protocol { get; } = new("xsens-mti", "Xsens MTi", [20, 25, 50, 100, 200], 100)
    {
        Serial = new(
            [115200, 921600, 2_000_000, 460800, 230400, 57600, 38400, 19200, 9600],
            (line, session) => new MtiDriver(line, session),
            Recognises)
        {
            Greeting = Frame(GoToMeasuring),
        },
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        line.Listen(session.Through(_decoder.Push));
        var isConfiguring = false;
        await line.FindBaudRateAsync(async () =>
            (isConfiguring = await AskAsync(GoToConfiguration, [], cancel) is not null) || session.FirstSample.IsCompleted);
        if (!isConfiguring && await AskAsync(GoToConfiguration, [], cancel) is null)
        {
            if (session.FirstSample.IsCompleted) return;
            throw !Recognises([.. session.FirstBytes]) ? SensorFault.NoAnswer(Protocol.Product) : SensorFault.Unusable(
                "The Xsens MTi sends no acceleration and ignores commands. Check the cable, or set it up in MT Manager.");
        }

        // The unit saves each choice of outputs. Without data, the same message only asks.
        var (wanted, inForce) = (Outputs(), await AskAsync(SetOutputs, [], cancel));
        if (inForce is null || !Items(inForce).SetEquals(Items(wanted))) inForce = await InsistAsync(SetOutputs, wanted, cancel);
        var rateHz = RateOf(Acceleration, inForce);
        if (rateHz is null || RateOf(RateOfTurn, inForce) is null)
        {
            throw SensorFault.Unusable(
                "The Xsens MTi will not send acceleration and rate of turn. Update its firmware with MT Manager.");
        }

        session.BetweenArrivals(() => session.Output.RateHz = rateHz is 0 or EveryMessage ? null : rateHz);
        await InsistAsync(GoToMeasuring, [], cancel);
    }

    /// <summary>It has no battery, but may have reported an error.</summary>
    public Task PollAsync(CancellationToken cancel)
    {
        if (_decoder.LastError is not null) session.LowRateCause = ExplainError();
        return Task.CompletedTask;
    }

    private static bool Recognises(byte[] heard)
    {
        var replies = 0;
        var output = new Decoded { OnReply = _ => replies++ };
        new MtiDecoder(output).Push(heard);
        return output.LostSamples is not null || output.Samples.Count > 0 || replies > 0;
    }

    /// <summary>Each output's id with its rate.</summary>
    private static HashSet<string> Items(byte[] outputs) => [.. outputs.Chunk(4).Select(Convert.ToHexString)];

    private static int? RateOf(ushort quantity, ReadOnlySpan<byte> outputs)
    {
        for (; outputs.Length >= 4; outputs = outputs[4..])
        {
            if ((ReadUInt16BigEndian(outputs) & 0xFFF0) == quantity) return ReadUInt16BigEndian(outputs[2..]);
        }

        return null;
    }

    private byte[] Outputs()
    {
        var rateHz = (int)session.Rates.AskedHz;
        List<int> words =
            [Counter, EveryMessage, Time, EveryMessage, Acceleration, rateHz, RateOfTurn, rateHz, Status, EveryMessage];
        if (rateHz <= FastestFieldHz) words.AddRange([MagneticField, rateHz]);
        return [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];
    }

    private string ExplainError() => _decoder.LastError == TooMuchOutput
        ? $"The Xsens MTi reports error 0x29: more output than {line.BaudRate} baud can carry. Lower RateHz or raise the baud."
        : $"The Xsens MTi reports error 0x{_decoder.LastError:X2}. Try another RateHz, or restore its settings in MT Manager.";

    private async Task<byte[]> InsistAsync(byte id, byte[] data, CancellationToken cancel)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (await AskAsync(id, data, cancel) is { } reply) return reply;
        }

        throw _decoder.LastError is null ? SensorFault.NoAnswer(Protocol.Product) : SensorFault.Unusable(ExplainError());
    }

    /// <summary>The data of the reply, whose id is the request's plus one.</summary>
    private async Task<byte[]?> AskAsync(byte id, byte[] data, CancellationToken cancel) =>
        (await session.AskAsync(() => line.WriteAsync(Frame(id, data), cancel), [(byte)(id + 1)], cancel))?[2..];
}
