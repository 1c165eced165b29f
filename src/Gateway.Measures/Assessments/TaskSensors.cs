using Gateway.Motion;

namespace Gateway.Measures.Assessments;

/// <summary>
/// The samples of the assessed arm and the sternum. They stay in the mounting that held when the assessment began, so that
/// a mounting detected part-way does not look like a sudden turn.
/// </summary>
internal sealed class TaskSensors(AssessmentPlan plan, MeasureContext context)
{
    /// <summary>For each site; more than can fall in the 90 s for which a repetition may wait.</summary>
    private const int MostAbsences = 400;

    private readonly Mounting[] _firstMountings = [.. Sites.All.Select(site => context.Mountings[site])];
    private readonly Mounting[] _mountings = [.. Sites.All.Select(site => context.Mountings[site])];
    private readonly ImuSample?[] _samples = new ImuSample?[Sites.Count];
    private readonly List<(long First, long Last)>[] _absences = [.. Sites.All.Select(_ => new List<(long, long)>())];

    /// <summary>Those that have a sensor.</summary>
    public Site[] InUse { get; } = [.. context.Sites.Where(site => (site.Arm() ?? plan.Side) == plan.Side)];

    /// <summary>The present tick's sample; null unless it has one with a gyroscope.</summary>
    public ref readonly ImuSample? this[Site site] => ref _samples[(int)site];

    public ref readonly ImuSample? Wrist => ref this[plan.Side.Wrist()];

    public void Update(Moment moment)
    {
        foreach (var site in InUse)
        {
            ref readonly var reading = ref moment[site];
            if (reading.IsPresent && reading.StartsSegment) _mountings[(int)site] = context.Mountings[site];
            _samples[(int)site] = reading.IsPresent && reading.Sample.HasGyroscope ? AsFirstMounted(site, reading.Sample) : null;
            if (_samples[(int)site] is null) NoteAbsence(site, moment.Tick);
        }
    }

    /// <summary>The helping sites with no sensor, or that fell silent between two ticks.</summary>
    public IEnumerable<Site> MissingBetween(long firstTick, long lastTick) => plan.HelpingSites.Where(site =>
        !InUse.Contains(site) || _absences[(int)site].Exists(absence => absence.First <= lastTick && absence.Last >= firstTick));

    private void NoteAbsence(Site site, long tick)
    {
        var absences = _absences[(int)site];
        if (absences is [.., var latest] && latest.Last == tick - 1)
        {
            absences[^1] = (latest.First, tick);
            return;
        }

        if (absences.Count == MostAbsences) absences.RemoveAt(0);
        absences.Add((tick, tick));
    }

    private ImuSample AsFirstMounted(Site site, in ImuSample sample)
    {
        var (first, now) = (_firstMountings[(int)site], _mountings[(int)site]);
        return first == now ? sample : first.ToStandard(sample with
        {
            AccelerationMps2 = now.ToSensor(sample.AccelerationMps2),
            AngularRateRadps = now.ToSensor(sample.AngularRateRadps),
            MagneticFieldUt = now.ToSensor(sample.MagneticFieldUt),
        });
    }
}
