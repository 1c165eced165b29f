using System.Runtime.InteropServices;
using Gateway.Motion.Repetitions.Finding;
using Gateway.Motion.Repetitions.Smoothing;

namespace Gateway.Motion.Repetitions;

/// <summary>The wrist's unbroken samples since its last recorded attempt, and the attempts that they hold.</summary>
internal sealed class TaskWindow(RepetitionKind kind)
{
    /// <summary>What is kept from before the last recorded attempt's end, so that the filters have settled by then.</summary>
    private const int LeadInTicks = 200;

    private const double RestingMps = 0.02;

    private readonly List<ImuSample> _samples = [];
    private readonly TaskSmoother _smoother = new();
    private int _from;
    private bool _beginsAtHome;
    private Vec3 _axis, _homeUp;
    private double _usualM;

    public OwnPattern Pattern { get; } = new(kind);

    public WristPath Path { get; } = new();

    /// <summary>The tick of index 0.</summary>
    public long FirstTick { get; private set; }

    public int Count => _samples.Count;

    /// <summary>From the last recorded attempt to the end of the path.</summary>
    public Stretch Open => new(Math.Min(_from, Path.Count - 1), Path.Count - 1);

    public TaskSmoother Smoother => _smoother;

    private ReadOnlySpan<ImuSample> Samples => CollectionsMarshal.AsSpan(_samples);

    public void Begin(long lastTick, ReadOnlySpan<ImuSample> startPose, bool isAtHome)
    {
        _samples.Clear();
        _samples.AddRange(startPose);
        if (Pattern.Count == 0) _homeUp = MotionLevel.Around(startPose, 0).MeanAccelerationMps2;
        (FirstTick, _from, _beginsAtHome) = (lastTick - startPose.Length + 1, 0, isAtHome);
    }

    public void Add(in ImuSample sample) => _samples.Add(sample);

    /// <summary>Works the path out afresh, so that every attempt gains from all that the others show of the sensor.</summary>
    public List<Attempt> FindAttempts()
    {
        _smoother.Solve(Samples);
        Path.Read(_smoother, _homeUp);
        _axis = Pattern.Axis(Path, Open.First, _smoother.OrientationAt(Open.First).Rotate(Vec3.UnitX), _beginsAtHome);
        _usualM = Pattern.UsualSizeM(Path, Open.First, _axis);

        // Where the readings went wrong there is no path, so what lies on either side is searched by itself.
        var (attempts, from) = (new List<Attempt>(), Open.First);
        void Search(int last)
        {
            if (last > from) attempts.AddRange(new AttemptFinder(kind, Path, new(from, last), _axis, _usualM).Find());
        }

        while (NextSuspect(from) is { } suspect)
        {
            Search(suspect.First - 1);
            attempts = attempts.ConvertAll(
                each => each with { IsFollowed = true, Fault = each.HasStopped ? each.Fault : RepetitionFault.Drift });
            attempts.Add(Attempt.Failed(suspect, RepetitionFault.Drift));
            from = suspect.Last + 1;
        }

        Search(Open.Last);
        return attempts;
    }

    /// <summary>The hand has come at least half of the way back from where it was at an index.</summary>
    public bool IsBackFrom(int index) =>
        Excursion.Legs(Path, index, _axis, 0.5 * _usualM) is [var leg, ..] && Path.TravelM(leg.First, leg.Last).Dot(_axis) < 0;

    /// <summary>What is wrong with an attempt that has ended: with its signal, its shape, or how surely it is known.</summary>
    public RepetitionFault? FaultIn(Attempt attempt) => SignalCheck.FaultIn(Samples, _smoother, attempt.Span)
        ?? attempt.Fault
        ?? PathCheck.FaultIn(Path, _smoother, attempt.Span, (double)_samples[attempt.Span.Last].UnplacedLoss);

    /// <summary>Forgets the samples up to an index, and keeps what they showed of the sensor. It voids the path.</summary>
    public void DoneWith(int index)
    {
        var dropped = (index - LeadInTicks) / FilterStep.Ticks * FilterStep.Ticks;
        _beginsAtHome &= Path.SpanM(Stretch.Between(Open.First, Math.Min(index, Open.Last))) < OwnPattern.LeastSizeM;
        _from = index;
        Path.RememberRest();
        if (dropped < MotionLevel.WindowTicks) return;
        _smoother.Solve(Samples[..(dropped + 1)]);
        _smoother.Learn();
        _samples.RemoveRange(0, dropped);
        (FirstTick, _from) = (FirstTick + dropped, index - dropped);
    }

    /// <summary>Forgets all the samples, right after <see cref="FindAttempts"/>.</summary>
    public void Close()
    {
        _smoother.Learn();
        _samples.Clear();
    }

    /// <summary>From where the readings go wrong to where the hand next rests.</summary>
    private Stretch? NextSuspect(int from)
    {
        while (from <= Open.Last && !_smoother.IsSuspectAt(from)) from++;
        if (from > Open.Last) return null;
        var last = from;
        while (last < Open.Last && _smoother.IsSuspectAt(last + 1)) last++;
        var rests = Path.Pauses(new(last + 1, Open.Last), RestingMps, Grid.RateHz);
        return new(from, rests.Select(rest => rest.First - 1).FirstOrDefault(Open.Last));
    }
}
