using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>One file of any known format, open for streaming. Its opening seconds are checked before any is used.</summary>
internal sealed class RecordingFile : IDisposable
{
    public const double LeastRateHz = 5, MostRateHz = 3500;

    private const int OpeningRows = 1000;

    private readonly RecordingRows _rows;
    private readonly IEnumerator<ImuSample> _rest;
    private readonly List<ImuSample> _opening = [];

    public RecordingFile(string path)
    {
        Path = path;
        _rows = new RecordingRows(path);
        _rest = (Format.TimesAreArrivals ? ArrivalTimes.Even(_rows.Read()) : _rows.Read()).GetEnumerator();
        try
        {
            while (_opening.Count < OpeningRows && _rest.MoveNext()) _opening.Add(_rest.Current);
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
    public RecordingFormat Format => _rows.Layout.Format;
    public SampleColumns Columns => _rows.Columns;
    public bool IsSimulated => _rows.IsSimulated;
    public IReadOnlyList<string> Notes => _rows.Notes;
    public (long ReadBytes, long SizeBytes) Progress => (_rows.File.ReadBytes, _rows.File.SizeBytes);

    /// <summary>Measured over the opening rows, leaving out their gaps.</summary>
    public double RateHz { get; }

    /// <summary>The file's clock at the first sample.</summary>
    public FileClock Clock => new(_rows.Times.Kind, _rows.Times.StartS + _opening[0].TimeS)
    {
        WrapS = _rows.Times.WrapS,
        IsUnsynchronised = _rows.Layout.Preamble.SaysUnsynchronised,
        LocalDateS = _rows.Layout.Preamble.StartS,
    };

    /// <summary>The samples, with the first at <paramref name="startS"/>. Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read(double startS = 0)
    {
        var shiftS = startS - _opening[0].TimeS;
        foreach (var sample in _opening) yield return sample with { TimeS = sample.TimeS + shiftS };
        while (_rest.MoveNext())
        {
            var sample = _rest.Current;
            yield return sample with { TimeS = sample.TimeS + shiftS };
        }
    }

    public void Dispose()
    {
        _rest.Dispose();
        _rows.Dispose();
    }

    private double MeasureRate()
    {
        if (_opening.Count < 2)
            throw new BadInputException($"{Path} has fewer than two rows with rising times. Export it again, sorted by time.");

        var steps = _opening.Zip(_opening.Skip(1), (before, after) => after.TimeS - before.TimeS).Order().ToList();
        var rateHz = 1 / steps.Where(stepS => stepS < 1.6 * steps[steps.Count / 2]).Average();
        var leastHz = Columns.HasAcceleration || Columns.HasAngularRate ? LeastRateHz : 0;
        return rateHz >= leastHz * 0.98 && rateHz <= MostRateHz
            ? rateHz
            : throw new BadInputException(
                $"{Path}: its times give {rateHz:G3} samples a second, and {LeastRateHz} to {MostRateHz} are accepted. "
                + "Export raw samples, and check the unit and the decimals of the time column.");
    }

    /// <summary>With no header, only their values tell rates of turn from a logger's light, button and temperature.</summary>
    private void RequireRealRates()
    {
        bool IsCount(int axis) => _opening.TrueForAll(sample =>
            sample.AngularRateRadps[axis] * Units.DegPerRad is >= 0 and var value && Math.Abs(value - Math.Round(value)) < 1e-9);
        if (Format.Headerless is null || !Columns.HasAngularRate || !(IsCount(0) || IsCount(1) || IsCount(2))) return;

        throw new BadInputException($"{Path} has no header, and its last three columns do not look like a gyroscope's. "
            + "Export it with its header, or remove those columns.");
    }

    /// <summary>The calmer part of any recording reads close to 1 g, however violent the rest.</summary>
    private void RequireGravity()
    {
        if (!Columns.HasAcceleration || Format.ExportInstead is null) return;

        var sizes = _opening.Select(sample => sample.AccelerationMps2.Length).Where(size => size > 0).Order().ToList();
        if (sizes.Count == 0) return;
        var (lowG, middleG) = (sizes[sizes.Count / 10] / Units.GravityMps2, sizes[sizes.Count / 2] / Units.GravityMps2);
        if (middleG > 0.5 && lowG < 2.5) return;

        throw new BadInputException(
            $"{Path}: the acceleration is about {middleG * Units.GravityMps2:G3} m/s², where gravity alone gives 9.81 (1 g). "
            + $"It lacks gravity, or its unit is wrong. {Format.ExportInstead}.");
    }
}
