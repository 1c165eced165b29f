using System.Globalization;
using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Recordings.Loggers;

/// <summary>Axivity's <c>.cwa</c>, from an AX3 or an AX6. Samples are timed between the blocks' own stamps.</summary>
internal sealed class CwaReader : LoggerReader
{
    private const int HeaderBytes = 1024;

    // Two stamps that imply a rate further than this from the setting have a pause or a fault between them.
    private const double MostRateError = 0.15;

    private readonly InputFile _file;

    public CwaReader(InputFile file)
        : base(file.Path, "Axivity")
    {
        _file = file;
        var header = file.Head;
        if (header.Length < HeaderBytes)
            throw new BadInputException($"{Path} is an Axivity .cwa that ends within its header. Download it again.");

        var upper = ReadUInt16LittleEndian(header[11..]);
        var number = (upper == 0xFFFF ? 0 : (uint)upper << 16) | ReadUInt16LittleEndian(header[5..]);
        Serial = number.ToString(CultureInfo.InvariantCulture);
        var notes = header[64..512];
        StatedSide = notes.IndexOf("_p=left"u8) >= 0 ? Side.Left : notes.IndexOf("_p=right"u8) >= 0 ? Side.Right : null;

        // The time of the last change of settings, at which the vendor's program also sets the clock.
        StatedClock = StatedClock with { SetAtS = CwaBlock.ClockS(header[37..]) is var setS && setS > 0 ? setS : null };
    }

    public override (long ReadBytes, long SizeBytes) Progress => (_file.ReadBytes, _file.SizeBytes);

    public static bool Starts(ReadOnlySpan<byte> head) => head is [(byte)'M', (byte)'D', 0xFC, 3, ..];

    public override void Dispose() => _file.Dispose();

    protected override IEnumerable<SampleBlock> ReadBlocks()
    {
        using var blocks = ReadStamped().GetEnumerator();
        var hasMore = blocks.MoveNext();
        var (periodS, startS) = (0.0, double.NaN);
        while (hasMore)
        {
            var block = blocks.Current;
            hasMore = blocks.MoveNext();
            var measuredS = hasMore ? PeriodBetween(block, blocks.Current) : null;
            periodS = measuredS ?? (IsNearSetting(periodS, block) ? periodS : 1 / block.NominalHz);

            var endS = block.AnchorS + (block.Samples.Count - block.AnchorIndex) * periodS;
            if (!IsNearSetting((endS - startS) / block.Samples.Count, block)) startS = endS - block.Samples.Count * periodS;
            yield return new SampleBlock(startS, (endS - startS) / block.Samples.Count, block.Samples);
            startS = measuredS is null ? double.NaN : endS;
        }
    }

    private static bool IsNearSetting(double periodS, in Stamped block) =>
        Math.Abs(periodS * block.NominalHz - 1) < MostRateError;

    /// <summary>Null unless the second block follows straight on the first.</summary>
    private static double? PeriodBetween(in Stamped block, in Stamped next)
    {
        var periodS = (next.AnchorS - block.AnchorS) / (block.Samples.Count + next.AnchorIndex - block.AnchorIndex);
        return next.Number == block.Number + 1 && !next.Resumes && IsNearSetting(periodS, block) ? periodS : null;
    }

    private IEnumerable<Stamped> ReadStamped()
    {
        var bytes = new ByteWindow(_file);
        bytes.Look(HeaderBytes);
        bytes.Skip(HeaderBytes);
        var followsBlank = false;
        while (bytes.Look(2 * CwaBlock.Bytes) is { Length: >= CwaBlock.Bytes } ahead)
        {
            var block = new CwaBlock(ahead[..CwaBlock.Bytes]);
            if (!block.IsSound || block.Anchor is not (var index, > 0 and var anchorS))
            {
                if (block.IsBlank) followsBlank = true;
                else CountDamage();
                bytes.Skip(CwaBlock.StepToNext(ahead));
                continue;
            }

            bytes.Skip(CwaBlock.Bytes);

            // Blank blocks at the end are only unused room.
            if (followsBlank) CountDamage();
            followsBlank = false;
            if (block.Count == 0) continue;
            if (block.HasGyroscope) Quantities |= Quantities.AngularRate;
            var samples = NextBuffer(block.Count);
            block.Decode(samples);
            yield return new Stamped(block.Number, block.Resumes, block.NominalHz, index, anchorS, samples);
        }

        if (_file.IsCutShort || bytes.Look(0).ContainsAnyExcept((byte)0)) NoteCutShort();
    }

    private readonly record struct Stamped(
        uint Number, bool Resumes, double NominalHz, int AnchorIndex, double AnchorS, ArraySegment<ImuSample> Samples);
}
