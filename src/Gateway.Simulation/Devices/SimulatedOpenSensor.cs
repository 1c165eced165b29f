using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Open;

namespace Gateway.Simulation.Devices;

/// <summary>A home-made sensor that speaks the open protocol, four samples to a frame.</summary>
internal sealed class SimulatedOpenSensor : SimulatedDevice
{
    private const int RangeG = 16, RangeDegps = 2000, SamplesPerFrame = 4;

    private readonly List<byte> _payload = [];
    private int _sequence;

    /// <summary>Frames are cut into pieces of this size, as a small Bluetooth MTU demands.</summary>
    public int LongestMessageBytes { get; init; } = 244;

    public override string Name => "Home-made IMU";

    public override IReadOnlyList<string> Characteristics => [OpenDriver.Notifications, OpenDriver.Commands];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [_, _, _, OpenFrame.SetRate, 2, var low, var high, _, _]) return;
        RateHz = low | high << 8;
        _sequence -= _sequence % SamplesPerFrame;
        _payload.Clear();
        SendFrame(OpenFrame.Status, [low, high, (byte)BatteryPercent, .. LittleEndian(OpenFrame.TemperatureUnknown, 2)]);
    }

    protected override void Measure(in ImuSample sample)
    {
        if (_payload.Count == 0)
        {
            _payload.AddRange(
            [
                .. LittleEndian(_sequence, 2), .. LittleEndian((long)Math.Round(sample.TimeS * 1e6), 4),
                .. LittleEndian((long)Math.Round(1e6 / RateHz), 2),
                OpenFrame.HasGyroscope | OpenFrame.HasMagnetometer, RangeG, .. LittleEndian(RangeDegps, 2),
            ]);
        }

        _payload.AddRange(Words(sample.AccelerationMps2 * (Wire.FullScale / RangeG / Units.GravityMps2)));
        _payload.AddRange(Words(sample.AngularRateRadps * (Wire.FullScale / RangeDegps * Units.DegPerRad)));
        _payload.AddRange(Words(sample.MagneticFieldUt / OpenFrame.UtPerCount));
        if (++_sequence % SamplesPerFrame != 0) return;
        SendFrame(OpenFrame.Samples, [.. _payload]);
        _payload.Clear();
    }

    private void SendFrame(byte type, byte[] payload)
    {
        foreach (var piece in OpenFrame.Build(type, payload).Chunk(LongestMessageBytes)) Send(OpenDriver.Notifications, piece);
    }
}
