using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.MovellaDot;

/// <summary>
/// Decodes a Movella DOT's notifications in payload mode 20: time, acceleration, rate of turn and magnetic field.
/// </summary>
internal sealed class DotDecoder(Decoded output)
{
    public const byte Mode = 20;
    public const int PayloadBytes = 34;

    /// <summary>4096 counts are about the earth's field, taken as 50 µT.</summary>
    public const double UtPerCount = 50.0 / 4096;

    public const string CutByMtu = "Its notifications are cut to 20 bytes, as when the Bluetooth MTU stays at 23. "
        + "Set ExchangeMTU to 517 in /etc/bluetooth/main.conf, or use a Bluetooth 4.2 adapter or newer.";

    private const double RangeMps2 = 16 * Units.GravityMps2, RangeDegps = 2000;
    private const int CutPayloadsToRefuse = 10;

    private readonly WrappingCounter _microseconds = new(1L << 32);
    private int _cutInARow;

    public void PushMeasurement(ReadOnlySpan<byte> payload)
    {
        if (payload.Length < PayloadBytes)
        {
            output.SkippedBytes += payload.Length;
            if (++_cutInARow >= CutPayloadsToRefuse) output.Refusal = CutByMtu;
            return;
        }

        _cutInARow = 0;
        var (accelerationMps2, rateDegps, field) =
            (Floats(payload[4..]), Floats(payload[16..]), Wire.Int16LittleEndian(payload[28..]));
        var marks = SampleMarks.Gyroscope | (field == Vec3.Zero ? 0 : SampleMarks.Magnetometer)
            | Wire.Saturation(accelerationMps2, RangeMps2) | Wire.Saturation(rateDegps, RangeDegps);
        var timeS = _microseconds.Unwrap(ReadUInt32LittleEndian(payload)) / 1e6;
        output.Samples.Add(new(timeS, accelerationMps2, rateDegps * Units.RadPerDeg, field * UtPerCount, marks));
    }

    public void PushBattery(ReadOnlySpan<byte> value)
    {
        if (value is [<= 100 and var percent, ..]) output.BatteryPercent = percent;
    }

    private static Vec3 Floats(ReadOnlySpan<byte> bytes) =>
        new(ReadSingleLittleEndian(bytes), ReadSingleLittleEndian(bytes[4..]), ReadSingleLittleEndian(bytes[8..]));
}
