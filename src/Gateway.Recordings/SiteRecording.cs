using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>One sensor's recording: one file, or one for each quantity, joined by their times.</summary>
internal sealed class SiteRecording
{
    private readonly RecordingFile _acceleration, _lead;
    private readonly RecordingFile? _angularRate, _magneticField;

    public SiteRecording(Site site, IReadOnlyList<RecordingFile> files)
    {
        (Site, Files) = (site, files);
        _acceleration = Only(file => file.Has(Quantities.Acceleration), "acceleration") ?? throw new BadInputException(
            $"{files[0].Path} holds no acceleration. Give {site.Name()} a second time, with the accelerometer's file.");
        _angularRate = Only(file => file.Has(Quantities.AngularRate), "angular rate");
        _magneticField = Only(file => file.Has(Quantities.MagneticField), "a magnetic field");
        _lead = _angularRate?.RateHz > 1.5 * _acceleration.RateHz ? _angularRate : _acceleration;
        foreach (var file in files.Where(file => file != _lead && StartsAfterLeadS(file) is not (> -60 and < 60)))
            throw new BadInputException($"{file.Path} and {_lead.Path} were not recorded together. Give files of one recording.");
    }

    public Site Site { get; }
    public IReadOnlyList<RecordingFile> Files { get; }
    public FileClock Clock => _lead.Clock;

    /// <summary>The device's number, as printed on it; null if the file gives none.</summary>
    public string? SerialNumber => _lead.Serial;

    public double RateHz => _lead.RateHz;
    public double SlowestRateHz => Math.Min(_acceleration.RateHz, _angularRate?.RateHz ?? double.PositiveInfinity);
    public bool HasGyroscope => _angularRate is not null;
    public bool HasMagnetometer => _magneticField is not null;

    /// <summary>The samples, with the first at <paramref name="startS"/>. Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read(double startS) =>
        Files.Where(file => file != _lead).Aggregate(_lead.Read(startS), (samples, file) => Join(samples, file, startS));

    /// <summary>The same in runs, as <see cref="ISampleReader.Read"/> gives them.</summary>
    public IEnumerable<ArraySegment<ImuSample>> ReadRuns(double startS) =>
        Files.Count == 1 ? _lead.ReadRuns(startS) : SampleRuns.Gather(Read(startS));

    private double? StartsAfterLeadS(RecordingFile file) => file.Clock.In(null).StartsAfterS(Clock.In(null));

    private RecordingFile? Only(Func<RecordingFile, bool> holds, string quantity) => Files.Where(holds).ToList() switch
    {
        [] => null,
        [var only] => only,
        [var first, var second, ..] => throw new BadInputException(
            $"{first.Path} and {second.Path} both hold {quantity} for {Site.Name()}. "
                + "Give a site twice only for different quantities."),
    };

    /// <summary>
    /// Adds another file's quantities, interpolated at each sample's time. Where that file has none, none is added.
    /// </summary>
    private IEnumerable<ImuSample> Join(IEnumerable<ImuSample> samples, RecordingFile file, double startS)
    {
        var reachS = Math.Max(0.1, 2.5 / file.RateHz);
        using var others = file.Read(startS + StartsAfterLeadS(file)!.Value).GetEnumerator();
        var hasMore = others.MoveNext();
        var (before, after) = (others.Current, others.Current);
        foreach (var sample in samples)
        {
            while (after.TimeS < sample.TimeS && hasMore)
            {
                before = after;
                if (hasMore = others.MoveNext()) after = others.Current;
            }

            var isNear = Math.Max(Math.Abs(sample.TimeS - before.TimeS), Math.Abs(after.TimeS - sample.TimeS)) <= reachS;
            if (isNear) yield return Add(sample, file, before, after);
            else if (file != _acceleration) yield return sample;
        }
    }

    private static ImuSample Add(ImuSample sample, RecordingFile file, in ImuSample before, in ImuSample after)
    {
        var along = after.TimeS > before.TimeS ? (sample.TimeS - before.TimeS) / (after.TimeS - before.TimeS) : 0;
        if (file.Has(Quantities.Acceleration))
            sample = sample with { AccelerationMps2 = Vec3.Lerp(before.AccelerationMps2, after.AccelerationMps2, along) };
        if (file.Has(Quantities.AngularRate))
            sample = sample with { AngularRateRadps = Vec3.Lerp(before.AngularRateRadps, after.AngularRateRadps, along) };
        if (file.Has(Quantities.MagneticField))
            sample = sample with { MagneticFieldUt = Vec3.Lerp(before.MagneticFieldUt, after.MagneticFieldUt, along) };
        var added = before.Marks & after.Marks & (SampleMarks.Gyroscope | SampleMarks.Magnetometer);
        return sample with { Marks = sample.Marks | added };
    }
}
