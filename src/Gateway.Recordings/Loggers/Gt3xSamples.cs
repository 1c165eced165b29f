using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Recordings.Loggers;

/// <summary>Turns an ActiGraph's counts into acceleration.</summary>
/// <param name="CountsPerG">NaN until it is known.</param>
/// <param name="HasTurnedAxes">A fault of one firmware, which the maker's program undoes.</param>
internal sealed record Gt3xSamples(double CountsPerG, bool HasTurnedAxes)
{
    public bool HasScale => CountsPerG is >= 16 and <= 32768;

    public static int Count(Gt3xRecord type, int bytes) => type == Gt3xRecord.Activity2 ? bytes / 6 : bytes * 8 / 36;

    /// <summary>With the scale that a record of parameters gives, if it gives one.</summary>
    public Gt3xSamples With(ReadOnlySpan<byte> parameters)
    {
        const int Scale = 55 << 16;
        for (; parameters.Length >= 8; parameters = parameters[8..])
        {
            if (ReadInt32LittleEndian(parameters) != Scale) continue;
            var value = ReadInt32LittleEndian(parameters[4..]);
            var stated = this with { CountsPerG = Math.ScaleB(value << 8 >> 8, (value >> 24) - 23) };
            if (stated.HasScale) return stated;
        }

        return this;
    }

    public void Decode(Gt3xRecord type, ReadOnlySpan<byte> payload, Span<ImuSample> samples)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            var (x, y, z) = (Value(type, payload, 3 * i), Value(type, payload, 3 * i + 1), Value(type, payload, 3 * i + 2));
            if (type == Gt3xRecord.Activity) (x, y) = (y, x);
            if (HasTurnedAxes) (x, y) = (y, -x);
            samples[i] = new ImuSample(0, new Vec3(InG(x), InG(y), InG(z)) * Units.GravityMps2);
        }
    }

    private static int Value(Gt3xRecord type, ReadOnlySpan<byte> payload, int index)
    {
        if (type == Gt3xRecord.Activity2) return ReadInt16LittleEndian(payload[(2 * index)..]);
        var pair = ReadUInt16BigEndian(payload[(3 * index / 2)..]);
        return pair << (index % 2 == 0 ? 16 : 20) >> 20;
    }

    /// <summary>Rounded as ActiLife does, so that a file and its export give the same results.</summary>
    private double InG(int counts) => Math.Round(counts * 1000 / CountsPerG, MidpointRounding.AwayFromZero) / 1000;
}
