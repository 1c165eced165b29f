using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.Shimmer3.ShimmerDecoder;

namespace Gateway.Sensors.Shimmer3;

/// <summary>
/// Sets a Shimmer3 or 3R up over its Bluetooth serial port. Acknowledgements can be lost or come unasked, so they only pace the
/// commands: what counts is the inquiry that reads the settings back.
/// </summary>
internal sealed class ShimmerDriver(SerialLine line, SensorSession session) : ISensorDriver
{
    public const byte Inquire = 0x01, Start = 0x07, Stop = 0x20, GetCalibration = 0x2C, GetFirmware = 0x2E, GetHardware = 0x3F;
    public const byte GetBoard = 0x66, GetBattery = 0x95, SetStatusAck = 0xA3;

    private const int LogAndStream = 3, StopTries = 5;

    /// <summary>A bound Bluetooth port opens at once, and the radio may then take several seconds to connect.</summary>
    private const int FirstQuestionTries = 10;

    private static readonly Version With24BitTime = new(0, 5, 4), WithStatusAckSetting = new(0, 15, 4);
    private static readonly Version WithLongStatus = new(1, 0, 27);

    private readonly ShimmerDecoder _decoder = new(session.Output);
    private long _bytesHeard;
    private volatile bool _wasRefused;

    public static SensorProtocol Protocol { get; } = new("shimmer3", "Shimmer3", [51.2, 102.4], 102.4)
    {
        Serial = new(
            [115200],
            (line, session) => new ShimmerDriver(line, session),
            heard => heard is [.., Ack, HardwareReply, ShimmerBoards.Shimmer3Hardware or ShimmerBoards.Shimmer3RHardware])
        {
            Greeting = [GetHardware],
            Classic = new("1234", device => device.IsNamed("Shimmer3")),
        },
    };

    public async Task StartAsync(CancellationToken cancel)
    {
        line.Listen(session.Through(bytes =>
        {
            Interlocked.Add(ref _bytesHeard, bytes.Length);
            _wasRefused = !bytes.ContainsAnyExcept(Refusal);
            _decoder.Push(bytes);
        }));
        await QuietenAsync(cancel);
        var (board, product) = await IdentifyAsync(cancel);

        var ticksPerPacket = (int)Math.Round(ShimmerLayout.TicksPerS / session.Rates.AskedHz);
        var found = new ShimmerInquiry(board, await AskAsync([Inquire], InquiryReply, cancel));
        foreach (var change in found.ChangesFor(ticksPerPacket)) await CommandAsync(change, cancel);

        // The calibration follows the ranges, so it is read after them.
        var calibrations = await AskAsync([GetCalibration], CalibrationReply, cancel);
        var layout = new ShimmerLayout(board, await AskAsync([Inquire], InquiryReply, cancel), calibrations[1..]);
        session.BetweenArrivals(
            () => (_decoder.Layout, session.Output.RateHz) = (layout, ShimmerLayout.TicksPerS / layout.TicksPerPacket));
        if (layout.TicksPerPacket != ticksPerPacket)
            session.LowRateCause = "It refuses settings, as it does while logging to its card; stop that in Consensys.";
        session.Output.Product = layout.Uncalibrated.Count == 0
            ? product
            : $"{product}, read by nominal figures for its {string.Join(" and ", layout.Uncalibrated)}";
        await CommandAsync([Start], cancel);
    }

    public Task PollAsync(CancellationToken cancel) => line.WriteAsync([GetBattery], cancel);

    public Task StopAsync(CancellationToken cancel) => line.WriteAsync([Stop], cancel);

    /// <summary>
    /// Stops a stream left running. Data may go on for a while and the acknowledgement be lost, so it waits for quiet.
    /// </summary>
    private async Task QuietenAsync(CancellationToken cancel)
    {
        for (var attempt = 0; attempt < StopTries; attempt++)
        {
            await line.WriteAsync([Stop], cancel);
            await session.DelayAsync(session.Settings.Reply / 4, cancel);
            var heard = Interlocked.Read(ref _bytesHeard);
            await session.DelayAsync(session.Settings.Reply / 4, cancel);
            if (heard != Interlocked.Read(ref _bytesHeard)) continue;
            session.BetweenArrivals(() =>
            {
                _decoder.Reset();
                session.Output.BatteryPercent = null;
            });
            return;
        }

        throw new SensorFault(
            FaultKind.Dropped, "It does not stop sending when told to. Switch it off and on, and check Protocol.");
    }

    private async Task<(ShimmerBoard, string Product)> IdentifyAsync(CancellationToken cancel)
    {
        var hardware = (await AskAsync([GetHardware], HardwareReply, cancel, FirstQuestionTries))[1];
        if (hardware is not (ShimmerBoards.Shimmer3Hardware or ShimmerBoards.Shimmer3RHardware))
        {
            throw SensorFault.Unusable(
                $"It is another product, such as a Shimmer2 (hardware version {hardware}). Use a Shimmer3 or 3R.");
        }

        var firmware = await AskAsync([GetFirmware], FirmwareReply, cancel);
        var version = new Version(ReadUInt16LittleEndian(firmware.AsSpan(3)), firmware[5], firmware[6]);
        var isShimmer3R = hardware == ShimmerBoards.Shimmer3RHardware;
        if (ReadUInt16LittleEndian(firmware.AsSpan(1)) != LogAndStream || version < With24BitTime && !isShimmer3R)
        {
            throw SensorFault.Unusable(
                $"Its firmware is not LogAndStream {With24BitTime} or later. Install that with Consensys.");
        }

        var id = await AskAsync([GetBoard, 3, 0], BoardReply, cancel);
        var board = ShimmerBoards.Of(hardware, id[2], id[3], id[4]);
        session.BetweenArrivals(
            () => (_decoder.Board, _decoder.HasLongStatus) = (board, isShimmer3R && version >= WithLongStatus));
        if (version >= WithStatusAckSetting) await CommandAsync([SetStatusAck, 0], cancel);
        return (board, $"{(isShimmer3R ? "Shimmer3R" : "Shimmer3")} with LogAndStream {version}");
    }

    private async Task CommandAsync(byte[] command, CancellationToken cancel) =>
        await session.AskAsync(() => line.WriteAsync(command, cancel), [Ack], cancel);

    /// <summary>Asks twice at least, since a command sent on the heels of an unasked acknowledgement can be missed.</summary>
    private async Task<byte[]> AskAsync(byte[] command, byte reply, CancellationToken cancel, int tries = 2)
    {
        for (var attempt = 1; attempt <= tries; attempt++)
        {
            if (await session.AskAsync(() => line.WriteAsync(command, cancel), [reply], cancel) is { } answer) return answer;
            if (attempt > 1 && Interlocked.Read(ref _bytesHeard) > 0) break;
        }

        throw _wasRefused
            ? SensorFault.Unusable("It refuses every question, as it does when set to synchronise. Switch that off in Consensys.")
            : SensorFault.NoAnswer(Protocol.Product);
    }
}
