using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.MetaMotion;

/// <summary>One entry of a log: four bytes of data from one logger.</summary>
internal readonly record struct MetaMotionEntry(int Logger, int ResetId, uint Tick, int Data)
{
    public const int Bytes = 9, ResetIdMask = 7;
    public const double TickS = 48 / 32768.0;

    public static MetaMotionEntry Read(ReadOnlySpan<byte> bytes) =>
        new(bytes[0] & 0x1F, bytes[0] >> 5, ReadUInt32LittleEndian(bytes[1..]), ReadInt32LittleEndian(bytes[5..]));

    /// <summary>A clock that went back by a second or more was reset, even if its id is the same.</summary>
    public bool ContinuesRunOf(MetaMotionEntry earlier) => ResetId == earlier.ResetId && (int)(Tick - earlier.Tick) * TickS > -1;

    /// <summary>Ticks wrap after 73 days, so a tick is taken to be the one nearest the last tie of its run.</summary>
    public static double SecondsOf(uint tick, ClockRun? run)
    {
        var nearTick = run is null ? tick : (long)Math.Round(run.Ties[^1].SensorS / TickS);
        return (nearTick + (int)(tick - (uint)nearTick)) * TickS;
    }
}

/// <summary>How to read the entries of one run of a board's clock.</summary>
/// <param name="XyLogger">The id of the logger of x and y.</param>
/// <param name="ZLogger">That of z.</param>
/// <param name="CountsPerG">The scale.</param>
/// <param name="SinceS">From when this holds, by the board's clock.</param>
internal sealed record MetaMotionLayout(int XyLogger, int ZLogger, double CountsPerG, double SinceS)
{
    /// <summary>The halves of a sample are stamped up to one tick apart, and samples at 200 Hz three.</summary>
    private const uint MostTicksApart = 2;

    /// <summary>Keeps a first half, or joins a second to it. A half without its partner is dropped.</summary>
    public ImuSample? Join(ref MetaMotionEntry? firstHalf, MetaMotionEntry entry, ClockRun? run)
    {
        if (entry.Logger == XyLogger) firstHalf = entry;
        if (entry.Logger != ZLogger || firstHalf is not { } xy) return null;
        firstHalf = null;
        if (xy.ResetId != entry.ResetId || entry.Tick - xy.Tick > MostTicksApart) return null;

        var counts = new Vec3((short)xy.Data, xy.Data >> 16, (short)entry.Data);
        return new(
            MetaMotionEntry.SecondsOf(entry.Tick, run), counts * (Units.GravityMps2 / CountsPerG),
            Marks: Wire.Saturation(counts));
    }
}
