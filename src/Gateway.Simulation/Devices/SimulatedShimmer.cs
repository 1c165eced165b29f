using Gateway.Motion;
using Gateway.Sensors.Shimmer3;
using static Gateway.Sensors.Shimmer3.ShimmerDecoder;
using static Gateway.Sensors.Shimmer3.ShimmerDriver;
using static Gateway.Sensors.Shimmer3.ShimmerInquiry;

namespace Gateway.Simulation.Devices;

/// <summary>
/// A Shimmer3 with the later chips that nobody has calibrated, as LogAndStream's source describes it. Its slots hold what the
/// firmware puts there, which for the accelerometer does not match the chip.
/// </summary>
internal sealed class SimulatedShimmer : SimulatedDevice
{
    private const int Gyroscope = 0x40, Magnetometer = 0x20, WideRange = 0x1000, SkinConductance = 0x04;

    private static readonly double[] CountsPerMps2 = [1671, 209, 836, 418], CountsPerDegps = [131, 65.5, 32.8, 16.4];
    private static readonly int[] OldSlots = [1671, 836, 418, 209], NewSlots = [1631, 815, 408, 135];
    private static readonly byte[] Swapped = [0, 156, 0, 156, 0, 0, 0, 0, 156], Turned = [0, 156, 0, 100, 0, 0, 0, 0, 156];
    private static readonly byte[] Flipped = [156, 0, 0, 0, 100, 0, 0, 0, 156];

    private readonly Dictionary<byte, int> _chips = new()
    {
        [SetAccelerometerRange] = 0,
        [SetAccelerometerRate] = 5,
        [SetGyroscopeRange] = 1,
        [SetGyroscopeRate] = 0x9B,
        [SetFieldRate] = 2,
    };

    private int _packets;

    public SimulatedShimmer() => RateHz = 51.2;

    public Version Firmware { get; init; } = new(0, 11, 0);

    /// <summary>The board's id, major and minor revision.</summary>
    public byte[] Board { get; init; } = [31, 6, 0];

    /// <summary>The bits of its selection. It has the three motion chips and skin conductance.</summary>
    public int Sensors { get; set; } = Gyroscope | WideRange | Magnetometer;

    /// <summary>Three quarters full, by the maker's manual.</summary>
    public double BatteryVolts { get; init; } = 3.922;

    /// <summary>Every setting erases the flash, even one that changes nothing.</summary>
    public int FlashErases { get; private set; }

    public bool IsStreaming { get; set; }

    /// <summary>Set to synchronise with others, when it refuses every command.</summary>
    public bool IsSynchronising { get; init; }

    /// <summary>As firmware before 0.15.4 can.</summary>
    public bool LosesStopAck { get; init; }

    /// <summary>
    /// Sends the status, with an acknowledgement of nothing, before each answer and now and then amid the data.
    /// </summary>
    public bool IsDockLoose { get; init; }

    /// <summary>Stamps one packet in this many with zero, as firmware 1.00 can.</summary>
    public int ZeroTimestampEvery { get; init; } = int.MaxValue;

    public override string Name => "Shimmer3-0001";

    private int TicksPerPacket => (int)Math.Round(ShimmerLayout.TicksPerS / RateHz);

    private byte[] Channels =>
    [
        .. If(SkinConductance, [0x1C]), .. If(Gyroscope, [0x0A, 0x0B, 0x0C]), .. If(WideRange, [0x04, 0x05, 0x06]),
        .. If(Magnetometer, [0x07, 0x08, 0x09]),
    ];

    /// <summary>Takes whole commands, as the gateway writes them.</summary>
    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var length = bytes[0] switch
            {
                SetSensors => 4,
                SetRate or GetBoard => 3,
                var command => command == SetStatusAck || _chips.ContainsKey(command) ? 2 : 1,
            };
            if (length > bytes.Length) return;
            if (IsDockLoose) SendStatus();
            if (IsSynchronising || (IsStreaming && length > 1)) Send("", [Refusal]);
            else Obey(bytes[..length]);
            bytes = bytes[length..];
        }
    }

    protected override void Measure(in ImuSample sample)
    {
        if (!IsStreaming) return;
        if (++_packets % 25 == 0 && IsDockLoose) SendStatus();
        var ticks = _packets % ZeroTimestampEvery == 0 ? 0 : (long)Math.Round(sample.TimeS * ShimmerLayout.TicksPerS);
        var rate = sample.AngularRateRadps * Units.DegPerRad * CountsPerDegps[_chips[SetGyroscopeRange]];
        var acceleration = sample.AccelerationMps2 * CountsPerMps2[_chips[SetAccelerometerRange]];
        var field = sample.MagneticFieldUt * 6.67;
        Send(
            "",
            [
                Data,
                .. LittleEndian(ticks, 3),
                .. If(SkinConductance, [0x34, 0x42]),
                .. If(Gyroscope, Words(new Vec3(-rate.Y, -rate.X, -rate.Z), isBigEndian: true)),
                .. If(WideRange, Words(new Vec3(-acceleration.Y, acceleration.X, -acceleration.Z))),
                .. If(Magnetometer, Words(new Vec3(-field.Y, field.X, -field.Z))),
            ]);
    }

    private static byte[] Block(int offset, double sensitivity, byte[] alignment, double? sensitivityZ = null) =>
    [
        .. Words(new(offset, offset, offset), isBigEndian: true),
        .. Words(new(sensitivity, sensitivity, sensitivityZ ?? sensitivity), isBigEndian: true),
        .. alignment,
    ];

    private byte[] If(int sensor, byte[] bytes) => (Sensors & sensor) != 0 ? bytes : [];

    private void SendStatus() => Send("", [Ack, Report, StatusReport, 0x25]);

    private void Obey(ReadOnlySpan<byte> command)
    {
        switch (command[0])
        {
            case Start or Stop: IsStreaming = command[0] == Start; break;
            case SetRate: RateHz = ShimmerLayout.TicksPerS / (command[1] | command[2] << 8); break;
            case SetSensors: Sensors = command[1] | command[2] << 8 | command[3] << 16; break;
            case var setting when _chips.ContainsKey(setting): _chips[setting] = command[1]; break;
        }

        if (command[0] is SetRate or SetSensors || _chips.ContainsKey(command[0])) FlashErases++;
        if (command[0] != Stop || !LosesStopAck) Send("", [Ack, .. Answer(command[0])]);
    }

    /// <summary>From 1.00 on, the firmware gives every board the figures and axes of the first generation.</summary>
    private byte[] Calibrations()
    {
        var (range, gyroscope) =
            (_chips[SetAccelerometerRange], Block(0, 100 * CountsPerDegps[_chips[SetGyroscopeRange]], Swapped));
        return Firmware.Major == 0
            ? [.. Block(2253, 92, Swapped), .. gyroscope, .. Block(0, 667, Turned), .. Block(0, OldSlots[range], Turned)]
            : [.. Block(2047, 83, Swapped), .. gyroscope, .. Block(0, 1100, Flipped, 980), .. Block(0, NewSlots[range], Flipped)];
    }

    private byte[] Answer(byte command) => command switch
    {
        GetHardware => [HardwareReply, ShimmerBoards.Shimmer3Hardware],
        GetFirmware => [FirmwareReply, 3, 0, (byte)Firmware.Major, 0, (byte)Firmware.Minor, (byte)Firmware.Build],
        GetBoard => [BoardReply, 3, .. Board],
        GetCalibration => [CalibrationReply, .. Calibrations()],
        GetBattery => [Report, BatteryReport, .. LittleEndian((long)Math.Round(BatteryVolts * 4095 / 6), 2), 0x80],
        Inquire =>
        [
            InquiryReply, .. LittleEndian(TicksPerPacket, 2),
            (byte)(_chips[SetAccelerometerRange] << 2 | _chips[SetAccelerometerRate] << 4), (byte)_chips[SetGyroscopeRate],
            (byte)(_chips[SetGyroscopeRange] | _chips[SetFieldRate] << 2), 0,
            (byte)Channels.Length, 1, .. Channels,
        ],
        _ => [],
    };
}
