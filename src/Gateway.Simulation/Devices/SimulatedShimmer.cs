using Gateway.Motion;
using Gateway.Sensors.Shimmer3;
using static Gateway.Sensors.Shimmer3.ShimmerDecoder;
using static Gateway.Sensors.Shimmer3.ShimmerDriver;

namespace Gateway.Simulation.Devices;

/// <summary>A later Shimmer3 with blank calibration, so that its chips read as the factory's figures say.</summary>
internal sealed class SimulatedShimmer : SimulatedDevice
{
    private static readonly double[] CountsPerMps2 = [1671, 209, 836, 418], CountsPerDegps = [131, 65.5, 32.8, 16.4];
    private static readonly byte[] Channels = [0x0A, 0x0B, 0x0C, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09];

    private int _accelerometerRange, _gyroscopeRange, _packets;

    public SimulatedShimmer() => RateHz = 51.2;

    public bool IsStreaming { get; set; }

    /// <summary>As firmware before 0.15.4 can.</summary>
    public bool LosesStopAck { get; init; }

    /// <summary>
    /// Sends the status, with an acknowledgement of nothing, before each answer and now and then amid the data.
    /// </summary>
    public bool IsDockLoose { get; init; }

    /// <summary>Stamps one packet in this many with zero, as firmware 1.00 can.</summary>
    public int ZeroTimestampEvery { get; init; } = int.MaxValue;

    public override string Name => "Shimmer3";

    private int TicksPerPacket => (int)Math.Round(ShimmerLayout.TicksPerS / RateHz);

    /// <summary>Takes whole commands, as the gateway writes them.</summary>
    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var length =
                bytes[0] switch { SetSensors => 4, SetRate or GetBoard => 3, 0x09 or 0x49 or 0x4C or 0x40 or 0x3A => 2, _ => 1 };
            if (length > bytes.Length) return;
            if (IsDockLoose) SendStatus();
            if (IsStreaming && length > 1) Send("", [Refusal]);
            else Obey(bytes[..length]);
            bytes = bytes[length..];
        }
    }

    protected override void Measure(in ImuSample sample)
    {
        if (!IsStreaming) return;
        if (++_packets % 25 == 0 && IsDockLoose) SendStatus();
        var ticks = _packets % ZeroTimestampEvery == 0 ? 0 : (long)Math.Round(sample.TimeS * ShimmerLayout.TicksPerS);
        var (rate, acceleration) = (sample.AngularRateRadps * Units.DegPerRad, sample.AccelerationMps2);
        var field = sample.MagneticFieldUt;
        Send(
            "",
            [
                Data,
                .. LittleEndian(ticks, 3),
                .. Words(new Vec3(-rate.Y, -rate.X, -rate.Z) * CountsPerDegps[_gyroscopeRange], isBigEndian: true),
                .. Words(new Vec3(-acceleration.Y, acceleration.X, -acceleration.Z) * CountsPerMps2[_accelerometerRange]),
                .. Words(new Vec3(-field.Y, field.X, -field.Z) * 6.67),
            ]);
    }

    private void SendStatus() => Send("", [Ack, Report, StatusReport, 0x25]);

    private void Obey(ReadOnlySpan<byte> command)
    {
        switch (command[0])
        {
            case Start or Stop: IsStreaming = command[0] == Start; break;
            case SetRate: RateHz = ShimmerLayout.TicksPerS / (command[1] | command[2] << 8); break;
            case 0x09: _accelerometerRange = command[1]; break;
            case 0x49: _gyroscopeRange = command[1]; break;
        }

        if (command[0] != Stop || !LosesStopAck) Send("", [Ack, .. Answer(command[0])]);
    }

    private byte[] Answer(byte command) => command switch
    {
        GetHardware => [HardwareReply, ShimmerBoards.Shimmer3Hardware],
        GetFirmware => [FirmwareReply, 3, 0, 0, 0, 11, 0],
        GetBoard => [BoardReply, 3, 31, 6, 0],
        GetCalibration => [CalibrationReply, .. new byte[4 * ShimmerCalibration.BlockBytes]],
        GetBattery => [Report, BatteryReport, .. LittleEndian((long)((3.2 + 0.00967 * BatteryPercent) * 4095 / 6), 2), 0x80],
        Inquire =>
        [
            InquiryReply, .. LittleEndian(TicksPerPacket, 2),
            .. LittleEndian(_accelerometerRange << 2 | _gyroscopeRange << 16, 4),
            (byte)Channels.Length, 1, .. Channels,
        ],
        _ => [],
    };
}
