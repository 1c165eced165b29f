using Gateway.Motion;
using Gateway.Sensors.MovellaDot;

namespace Gateway.Simulation.Devices;

/// <summary>A Movella DOT. As on the real one, the rate is locked while it measures.</summary>
internal sealed class SimulatedDot : SimulatedDevice
{
    private const int PaddedBytes = 40;

    public SimulatedDot() => RateHz = 60;

    /// <summary>The payload mode that it is measuring in; null while it is not.</summary>
    public byte? Mode { get; set; }

    public override string Name => "Movella DOT";

    public override IReadOnlyList<string> Characteristics =>
        [DotDriver.DeviceControl, DotDriver.Measurement, DotDriver.MediumPayload, DotDriver.Battery];

    public override byte[] Read(string channel) => channel switch
    {
        DotDriver.DeviceControl => [.. new byte[DotDriver.RateOffset], .. LittleEndian((long)RateHz, 2), .. new byte[6]],
        DotDriver.Measurement => [1, Mode is null ? (byte)0 : (byte)1, Mode ?? 0],
        _ => [(byte)BatteryPercent, 0],
    };

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (channel == DotDriver.Measurement && bytes is [1, var action, var mode]) Mode = action == 1 ? Mode ?? mode : null;
        if (channel == DotDriver.DeviceControl && bytes is [DotDriver.ApplyRate, ..] && Mode is null)
            RateHz = bytes[DotDriver.RateOffset];
    }

    protected override void Measure(in ImuSample sample)
    {
        if (Mode != DotDecoder.Mode) return;
        Send(
            DotDriver.MediumPayload,
            [
                .. LittleEndian((long)Math.Round(sample.TimeS * 1e6), 4),
                .. Floats(sample.AccelerationMps2),
                .. Floats(sample.AngularRateRadps * Units.DegPerRad),
                .. Words(sample.MagneticFieldUt / DotDecoder.UtPerCount),
                .. new byte[PaddedBytes - DotDecoder.PayloadBytes],
            ]);
    }
}
