using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>One file of any known format, open for streaming. Its opening seconds are checked before any is used.</summary>
internal sealed class RecordingFile : IDisposable
{
    public const double LeastRateHz = 5, MostRateHz = 3500;

    private const int OpeningRows = 1000;

    private readonly ISampleReader _reader;
    private readonly IEnumerator<ArraySegment<ImuSample>> _rest;
    private readonly List<ImuSample> _opening = [];

    public RecordingFile(string path)
    {
        Path = path;
        _reader = SampleReaders.Open(path);
        _rest = _reader.Read().GetEnumerator();
        try
        {
            while (_opening.Count < OpeningRows && _rest.MoveNext()) _opening.AddRange(_rest.Current);
            RateHz = MeasureRate();
            RequireGravity();
            RequireRealRates();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }
    public RecordingFormat Format => _reader.Format;

    /// <inheritdoc cref="ISampleReader.Serial"/>
    public string? Serial => _reader.Serial;

    /// <inheritdoc cref="ISampleReader.StatedSide"/>
    public Side? StatedSide => _reader.StatedSide;

    public bool IsSimulated => _reader.IsSimulated;
    public IReadOnlyList<string> Notes => _reader.Notes;
    public (long ReadBytes, long SizeBytes) Progress => _reader.Progress;

    /// <summary>Measured over the opening rows, leaving out their gaps.</summary>
    public double RateHz { get; }

    /// <summary>The file's clock at the first sample.</summary>
    public FileClock Clock => _reader.Clock.After(_opening[0].TimeS);

    /// <summary>The device's number from the header alone, with no sample read. Null if the file gives none.</summary>
    public static string? ReadSerial(string path)
    {
        using var reader = SampleReaders.Open(path);
        return reader.Serial;
    }

    public bool Has(Quantities quantity) => (_reader.Quantities & quantity) != 0;

    /// <summary>The samples, with the first at <paramref name="startS"/>. Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read(double startS = 0) => SampleRuns.Flatten(ReadRuns(startS));

    /// <summary>The same, as <see cref="ISampleReader.Read"/> gives them.</summary>
    public IEnumerable<ArraySegment<ImuSample>> ReadRuns(double startS)
    {
        var shiftS = startS - _opening[0].TimeS;
        yield return SampleRuns.Shift(_opening.ToArray(), shiftS);
        while (_rest.MoveNext()) yield return SampleRuns.Shift(_rest.Current, shiftS);
    }

    public void Dispose()
    {
        _rest.Dispose();
        _reader.Dispose();
    }

    private double MeasureRate()
    {
        if (_opening.Count < 2)
        {
            throw new BadInputException(_reader is RecordingRows
                ? $"{Path} has fewer than two rows with rising times. Export it again, sorted by time."
                : $"{Path} is a logger's own file ({Format.Name}) with no samples that can be read. Download it again.");
        }

        var opening = _opening.Take(OpeningRows).ToList();
        var steps = opening.Zip(opening.Skip(1), (before, after) => after.TimeS - before.TimeS).Order().ToList();
        var rateHz = 1 / steps.Where(stepS => stepS <= 1.6 * steps[steps.Count / 2]).Average();
        var leastHz = Has(Quantities.Acceleration | Quantities.AngularRate) ? LeastRateHz : 0;
        if (rateHz >= leastHz * 0.98 && rateHz <= MostRateHz) return rateHz;

        throw new BadInputException(
            $"{Path}: its times give {rateHz:G3} samples a second, and {LeastRateHz} to {MostRateHz} are accepted. "
            + $"Export raw samples, not epochs, and check the unit and the decimals of the time column. "
            + $"It was read as {Format.Name}.");
    }

    /// <summary>With no header, only their values tell rates of turn from a logger's light, button and temperature.</summary>
    private void RequireRealRates()
    {
        bool IsCount(int axis) => _opening.TrueForAll(sample =>
            sample.AngularRateRadps[axis] * Units.DegPerRad is >= 0 and var value && Math.Abs(value - Math.Round(value)) < 1e-9);
        if (Format.Headerless is null || !Has(Quantities.AngularRate) || !(IsCount(0) || IsCount(1) || IsCount(2))) return;

        throw new BadInputException($"{Path} has no header, and its last three columns do not look like a gyroscope's. "
            + "Export it with its header, or remove those columns.");
    }

    /// <summary>The calmer part of any recording reads close to 1 g, however violent the rest.</summary>
    private void RequireGravity()
    {
        if (!Has(Quantities.Acceleration) || Format.ExportInstead is null) return;

        var sizes = _opening.Select(sample => sample.AccelerationMps2.Length).Where(size => size > 0).Order().ToList();
        if (sizes.Count == 0) return;
        var (lowG, middleG) = (sizes[sizes.Count / 10] / Units.GravityMps2, sizes[sizes.Count / 2] / Units.GravityMps2);
        if (middleG > 0.5 && lowG < 2.5) return;

        throw new BadInputException(
            $"{Path}: the acceleration is about {middleG * Units.GravityMps2:G3} m/s², where gravity alone gives 9.81 (1 g). "
            + $"It lacks gravity, or its unit is wrong. {Format.ExportInstead}.");
    }
}
