using Gateway.Motion;
using static Gateway.Sensors.XsensMti.MtiDecoder;
using static Gateway.Sensors.XsensMti.MtiDriver;

namespace Gateway.Simulation.Devices;

/// <summary>An Xsens MTi as it often comes: measuring, and set to send orientation only.</summary>
internal sealed class SimulatedMti : SimulatedDevice
{
    private const ushort Quaternion = 0x2010;

    private byte[] _outputs = [.. BigEndian(Counter, 2), 0xFF, 0xFF, .. BigEndian(Quaternion, 2), 0, 100];
    private bool _isMeasuring = true, _isFirst;
    private int _counter = ushort.MaxValue - 50;

    /// <summary>The error code that it answers any choice of outputs with.</summary>
    public byte? OutputsError { get; set; }

    /// <summary>How often it has saved a choice of outputs.</summary>
    public int SettingsWrites { get; private set; }

    public override string Name => "MTi";

    /// <summary>Takes whole frames, as the gateway writes them.</summary>
    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        for (; bytes is [Preamble, Bus, var id, var length, ..] && bytes.Length >= length + 5; bytes = bytes[(length + 5)..])
            Obey(id, bytes.Slice(4, length).ToArray());
    }

    protected override void Measure(in ImuSample sample)
    {
        if (!_isMeasuring) return;
        List<byte> items = [];
        foreach (var id in _outputs.Chunk(4).Select(IdOf))
        {
            var value = id switch
            {
                Counter => BigEndian(_counter++, 2),
                Time => BigEndian((long)Math.Round(sample.TimeS * TicksPerS), 4),
                Acceleration => Floats(sample.AccelerationMps2 * (_isFirst ? 0.75 : 1), isBigEndian: true),
                RateOfTurn => Floats(sample.AngularRateRadps, isBigEndian: true),
                MagneticField => Floats(sample.MagneticFieldUt / UtPerUnit, isBigEndian: true),
                Status => BigEndian(3, 4),
                _ => new byte[16],
            };
            items.AddRange([.. BigEndian(id, 2), (byte)value.Length, .. value]);
        }

        _isFirst = false;
        Send("", Frame(Data, [.. items]));
    }

    private static int IdOf(byte[] output) => output[0] << 8 | output[1];

    private void Obey(byte id, byte[] data)
    {
        if (id == SetOutputs && ((OutputsError is not null && data.Length > 0) || _isMeasuring))
        {
            Send("", Frame(Error, [OutputsError ?? 0x04]));
            return;
        }

        if (id == SetOutputs && data.Length > 0)
        {
            (_outputs, RateHz) = (data, data.Chunk(4).First(output => IdOf(output) == Acceleration)[3]);
            SettingsWrites++;
        }

        _isFirst = _isMeasuring = id == GoToMeasuring;
        Send("", Frame((byte)(id + 1), id == SetOutputs ? _outputs : data));
    }
}
