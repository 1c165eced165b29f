using System.Text;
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

    /// <summary>XS-T01 for the first generation, which has no setting to wake on USB.</summary>
    public string ProductCode { get; init; } = "XS-T02";

    public bool WakesOnUsb { get; private set; }

    public bool IsSwitchedOff { get; private set; }

    /// <summary>How often its lasting settings have been written.</summary>
    public int SettingsWrites { get; private set; }

    public override string Name => "Movella DOT";

    public override IReadOnlyList<string> Characteristics =>
        [DotDriver.DeviceControl, DotDriver.Measurement, DotDriver.MediumPayload, DotDriver.Battery, DotDriver.DeviceInformation];

    public override byte[] Read(string channel) => channel switch
    {
        DotDriver.DeviceInformation => [.. new byte[28], .. Encoding.ASCII.GetBytes(ProductCode)],
        DotDriver.DeviceControl =>
            [0, 0, WakesOnUsb ? (byte)2 : (byte)0, 10, 0, 30, .. new byte[18], .. LittleEndian((long)RateHz, 2), .. new byte[6]],
        DotDriver.Measurement => [1, Mode is null ? (byte)0 : (byte)1, Mode ?? 0],
        _ => [(byte)BatteryPercent, 0],
    };

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (channel == DotDriver.Measurement && bytes is [1, var action, var mode]) Mode = action == 1 ? Mode ?? mode : null;
        if (channel != DotDriver.DeviceControl || bytes.Length != DotDriver.ControlBytes) return;

        // The first byte says which fields to apply.
        SettingsWrites++;
        if ((bytes[0] & 0x02) != 0) (IsSwitchedOff, WakesOnUsb) = ((bytes[2] & 1) != 0, (bytes[2] & 2) != 0);
        if ((bytes[0] & 0x10) != 0 && Mode is null) RateHz = bytes[DotDriver.RateOffset];
    }

    protected override void Measure(in ImuSample sample)
    {
        if (Mode != DotDecoder.Mode || IsSwitchedOff) return;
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
