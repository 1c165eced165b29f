using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.MetaMotion.MetaMotionDecoder;

namespace Gateway.Sensors.MetaMotion;

/// <summary>What one of a board's loggers records: some bytes of a register's data.</summary>
/// <param name="Id">Its slot, which its entries name.</param>
/// <param name="Module">The source's module.</param>
/// <param name="Register">The source's register.</param>
/// <param name="Part">Which bytes: (length − 1) × 32 + offset.</param>
internal sealed record MetaMotionLogger(int Id, byte Module, byte Register, byte Part);

/// <summary>Messages to and from a MetaMotion, over Bluetooth LE or USB. Each is a module, a register and a payload.</summary>
internal sealed class MetaMotionBoard(SensorSession session, IGattLink? gatt, SerialLine? line)
{
    public const string Service = "326a9000" + UuidTail, Commands = "326a9001" + UuidTail, Notifications = "326a9006" + UuidTail;
    public const byte Events = 0x0A, Logging = 0x0B, Macros = 0x0F, Fusion = 0x19;
    public const byte Description = 0x00, Power = 0x01, Sampling = 0x02, Configuration = 0x03;
    public const byte Add = 0x02, EventParameters = 0x03, RemoveAllEvents = 0x05;
    public const byte ConnectionParameters = 0x09, Disconnected = 0x0A;
    public const byte NoIndex = 0xFF;

    private const string UuidTail = "-85cb-9195-d9dd-464cfbbae75a";
    private const int MostLoggers = 32;
    private const double IntervalUnitMs = 1.25;

    private readonly Decoded _usb = new() { OnReply = session.Output.OnReply };

    /// <summary>Bytes on USB that were in no frame. With no checksum, this is the only sign that some were lost.</summary>
    public long UnframedBytes => _usb.SkippedBytes;

    /// <summary>Starts passing on the messages that are no answers. Over USB it returns the board's serial number.</summary>
    public async Task<string?> ListenAsync(BytesHandler received, GattDelivery delivery, CancellationToken cancel)
    {
        void Route(ReadOnlySpan<byte> message)
        {
            if (message is [Events or Logging or Macros, Add, ..]) session.Output.OnReply?.Invoke(message);
            else received(message);
        }

        if (line is null)
        {
            await gatt!.SubscribeAsync(Notifications, session.Through(Route), delivery, cancel);
            return null;
        }

        line.Listen(session.Through(new MetaMotionUsbDecoder(_usb, Route).Push));
        await session.PauseAsync(cancel);
        var identity = await session.AskAsync(
            () => line.WriteAsync([.. MetaMotionUsbDecoder.AskIdentity], cancel), [.. MetaMotionUsbDecoder.Maker], cancel);
        return MetaMotionUsbDecoder.SerialNumberIn(identity ?? throw NoAnswer());
    }

    public static SensorFault NoAnswer() => SensorFault.NoAnswer(MetaMotionDriver.Protocol.Product);

    /// <summary>Macros go to flash, and the vendor writes them alone with a response.</summary>
    public Task SendAsync(byte[] message, CancellationToken cancel) =>
        line is not null ? line.WriteAsync(MetaMotionUsbDecoder.Frame(message), cancel)
        : message[0] == Macros ? gatt!.WriteAsync(Commands, message, GattWrite.WithResponse, cancel)
        : gatt!.WriteAsync(Commands, message, cancel);

    /// <summary>Returns the answer that begins with the message's module and register; null if none comes.</summary>
    public Task<byte[]?> AskAsync(byte[] message, CancellationToken cancel) =>
        session.AskAsync(() => SendAsync(message, cancel), message[..2], cancel);

    public Task<byte[]?> TryReadAsync(byte module, byte register, CancellationToken cancel) =>
        AskAsync([module, (byte)(register | ReadBit)], cancel);

    /// <summary>The payload of a register that every such board has.</summary>
    public async Task<byte[]> ReadAsync(byte module, byte register, int leastBytes, CancellationToken cancel) =>
        await TryReadAsync(module, register, cancel) is { } answer && answer.Length >= 2 + leastBytes
            ? answer[2..]
            : throw NoAnswer();

    public async Task<(MetaMotionChip Chip, bool CanPack)> IdentifyAsync(byte module, CancellationToken cancel)
    {
        var description = await TryReadAsync(module, Description, cancel) ?? throw NoAnswer();
        var chip = MetaMotionChip.Of(description) ?? throw SensorFault.Unusable(
            "This MetaWear board lacks the BMI160 or BMI270 motion chip, so it is another product. Use a MetaMotion R or S.");
        session.Output.Product = chip.IsBmi270 ? "MetaMotion S" : "MetaMotion R";

        // The first revision of the BMI160's modules cannot pack samples.
        return (chip, description is not [_, _, _, 0, ..] || chip.IsBmi270);
    }

    /// <summary>An empty slot answers with nothing after the register, or with module FF, or not at all.</summary>
    public async Task<List<MetaMotionLogger>> ReadLoggersAsync(CancellationToken cancel)
    {
        List<MetaMotionLogger> loggers = [];
        var slots = Math.Min((int)(await ReadAsync(Logging, Description, 3, cancel))[2], MostLoggers);
        for (byte id = 0; id < slots; id++)
        {
            var answer = await AskAsync([Logging, Add | ReadBit, id], cancel);
            if (answer is [_, _, not 0xFF and var module, var register, _, var part])
                loggers.Add(new(id, module, register, part));
        }

        return loggers;
    }

    public async Task PowerAsync(byte module, bool isOn, CancellationToken cancel)
    {
        await SendAsync(isOn ? [module, Sampling, 1, 0] : [module, Power, 0], cancel);
        await SendAsync(isOn ? [module, Power, 1] : [module, Sampling, 0, 1], cancel);
    }

    /// <summary>Asks for a connection interval, with a supervision timeout of 6 s. The adapter may refuse.</summary>
    public async Task AskForIntervalAsync(double leastMs, double mostMs, CancellationToken cancel)
    {
        var (least, most) = ((byte)(leastMs / IntervalUnitMs), (byte)(mostMs / IntervalUnitMs));
        if (line is null) await SendAsync([Settings, ConnectionParameters, least, 0, most, 0, 0, 0, 0x58, 2], cancel);
    }

    /// <summary>Has the board run these commands, in place of any others, whenever it loses its Bluetooth link.</summary>
    public async Task OnDisconnectionAsync(IReadOnlyList<byte[]> commands, CancellationToken cancel)
    {
        await SendAsync([Events, RemoveAllEvents], cancel);
        if (commands.Count == 0 || line is not null) return;
        if (await TryReadAsync(Settings, Description, cancel) is not [_, _, _, >= 2, ..]) return;
        foreach (var command in commands)
        {
            async Task BindAsync()
            {
                await SendAsync(
                    [Events, Add, Settings, Disconnected, NoIndex, command[0], command[1], (byte)(command.Length - 2)], cancel);
                await SendAsync([Events, EventParameters, .. command[2..]], cancel);
            }

            await session.AskAsync(BindAsync, [Events, Add], cancel);
        }
    }
}
