using System.Buffers;
using System.Text;
using Gateway.Motion;

namespace Gateway.Recordings.Loggers;

/// <summary>GENEActiv's <c>.bin</c>, which is text: a header, then pages of 300 samples in hexadecimal.</summary>
internal sealed class GeneActivReader : LoggerReader
{
    private const int MostHeaderBytes = 1 << 16, MostPageBytes = 1 << 13, PageSamples = 300, SampleDigits = 12;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef"u8);

    private readonly InputFile _file;
    private readonly ByteWindow _bytes;
    private readonly Vec3 _gain, _offset;
    private readonly double _rateHz, _statedPages;

    public GeneActivReader(InputFile file)
        : base(file.Path, "GENEActiv")
    {
        (_file, _bytes) = (file, new ByteWindow(file));
        var top = _bytes.Look(MostHeaderBytes);
        var length = top.IndexOf(PageStart);
        if (length < 0) throw new BadInputException($"{Path} is a GENEActiv .bin with no recorded data. Extract it again.");

        var header = new HeaderFields(Encoding.Latin1.GetString(top[..length]));
        _bytes.Skip(length);
        Vec3 Each(string name) => new(header.Number($"x {name}"), header.Number($"y {name}"), header.Number($"z {name}"));
        (_gain, _offset, _statedPages) = (Each("gain"), Each("offset"), header.Number("Number of Pages"));
        _rateHz = header.Number("Measurement Frequency");

        // The gain is near 25600, in hundredths of a count for each g, and the offset a fraction of it.
        if (!Enumerable.Range(0, 3).All(axis => _gain[axis] is > 10_000 and < 60_000 && Math.Abs(_offset[axis]) < 25_600))
            throw new BadInputException($"{Path} is a GENEActiv .bin whose calibration is missing or damaged. Extract it again.");

        Serial = header.Serial("Device Unique Serial Code");
        StatedSide = Sites.ParseSide(header["Device Location Code"].Split(' ')[0]);
        StatedClock = StatedClock with
        {
            UtcOffsetS = DateText.ParseOffsetS(header["Time Zone"]),
            SetAtS = DateText.TryParse(header["Config Time"], DateOrder.Unstated, out var setS) ? setS : null,
        };
    }

    public override (long ReadBytes, long SizeBytes) Progress => (_file.ReadBytes, _file.SizeBytes);

    private static ReadOnlySpan<byte> PageStart => "Recorded Data"u8;

    /// <summary>Perhaps after the byte-order mark that an editor adds.</summary>
    public static bool Starts(ReadOnlySpan<byte> head) => head.IndexOf("Device Identity"u8) is 0 or 3;

    public override void Dispose() => _file.Dispose();

    protected override IEnumerable<SampleBlock> ReadBlocks()
    {
        var (pages, isCut) = (0, false);
        while (_bytes.Look(2 * MostPageBytes) is { IsEmpty: false } ahead)
        {
            // A page ends where the next begins. One that has lost its title ends the page before it, and is then no page.
            var length = ahead[1..].IndexOf(PageStart) is >= 0 and var next ? next + 1 : Math.Min(ahead.Length, MostPageBytes);
            var page = ahead[..length].TrimEnd("\0\r\n \u001A"u8);
            var isLast = !ahead[length..].ContainsAnyExcept((byte)0);
            _bytes.Skip(length);
            if (page.IsEmpty) continue;

            pages++;
            var block = ReadPage(page, isLast);
            isCut = isLast && block?.Samples.Count != PageSamples;
            if (block is not null) yield return block.Value;
            else if (!isLast) CountDamage();
        }

        if (isCut || _file.IsCutShort || pages + 1 < _statedPages) NoteCutShort();
    }

    /// <summary>The header rounds to one decimal what is 600 Hz over a whole number, such as 85.7.</summary>
    private static double TrueRateHz(double statedHz) =>
        600 / Math.Round(600 / statedHz) is var exactHz && Math.Abs(exactHz - statedHz) < 0.051 ? exactHz : statedHz;

    /// <summary>Three hexadecimal digits as a signed number.</summary>
    private static int Counts(ReadOnlySpan<byte> digits)
    {
        static int Value(byte digit) => (digit & 15) + 9 * (digit >> 6);
        return (Value(digits[0]) << 28 | Value(digits[1]) << 24 | Value(digits[2]) << 20) >> 20;
    }

    /// <summary>Null if it is damaged. With no checksum, a digit lost or gained shows only in the length.</summary>
    private SampleBlock? ReadPage(ReadOnlySpan<byte> page, bool mayBeCut)
    {
        if (!page.StartsWith(PageStart) || page.IndexOf("Measurement Frequency"u8) is not (>= 0 and var lastField)) return null;
        var fieldsEnd = lastField + page[lastField..].IndexOf((byte)'\n') + 1;
        var digits = page[fieldsEnd..];
        if (digits.IndexOfAny("\r\n"u8) is >= 0 and var end)
        {
            digits = digits[..end];
            CountDamage();
        }

        var fields = new HeaderFields(Encoding.Latin1.GetString(page[..fieldsEnd]));
        var rateHz = fields.Number("Measurement Frequency");
        var isWhole = digits.Length == PageSamples * SampleDigits;
        if (!(isWhole || (mayBeCut && digits.Length is >= SampleDigits and < PageSamples * SampleDigits))
            || digits.ContainsAnyExcept(HexDigits)
            || !DateText.TryParse(fields["Page Time"], DateOrder.Unstated, out var startS))
        {
            return null;
        }

        // A page that contradicts the header would be laid over its neighbours.
        if (rateHz is not (>= 5 and <= 2000) || Math.Abs(rateHz - _rateHz) > 0.1) return null;
        var samples = NextBuffer(digits.Length / SampleDigits);
        Decode(digits, fields.Number("Temperature"), samples);
        return new SampleBlock(startS, 1 / TrueRateHz(rateHz), samples);
    }

    private void Decode(ReadOnlySpan<byte> digits, double temperatureC, Span<ImuSample> samples)
    {
        var (marks, celsius) = temperatureC is > -50 and < 100 ? (SampleMarks.Temperature, (float)temperatureC) : default;
        for (var i = 0; i < samples.Length; i++)
        {
            var sample = digits[(i * SampleDigits)..];
            var (x, y, z) = new Vec3(Counts(sample), Counts(sample[3..]), Counts(sample[6..])) * 100 - _offset;
            samples[i] =
                new(0, new Vec3(x / _gain.X, y / _gain.Y, z / _gain.Z) * Units.GravityMps2, Marks: marks, TemperatureC: celsius);
        }
    }
}
