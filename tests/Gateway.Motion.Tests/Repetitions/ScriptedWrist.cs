using Gateway.Motion.Repetitions;
using MathNet.Numerics.Distributions;

namespace Gateway.Motion.Tests.Repetitions;

/// <summary>
/// A wrist that makes minimum-jerk moves, whose times and speeds are known in closed form. x is forward and z up. The
/// forearm turns with the position, roughly as a real one does, and the sensor has noise, bias and scale error.
/// </summary>
internal sealed class ScriptedWrist
{
    public static readonly Vec3 Home = Vec3.Zero, Glass = new(0.2, 0.05, 0.02), Mouth = new(0, 0.15, 0.33);
    public static readonly Vec3 Target = new(0.25, 0, 0.04);

    private readonly List<(double StartS, double DurationS, Vec3 ByM)> _moves = [];
    private Vec3 _placeM;
    private double _nowS;

    /// <summary>The true start and end of each repetition.</summary>
    public List<(double StartS, double EndS)> Truth { get; } = [];

    /// <summary>The amplitude of a tremor that never stops.</summary>
    public double TremorM { get; init; }

    public double TremorHz { get; init; } = 5;

    /// <summary>The amplitude of a slow sway that never stops, as of an arm that is not quite at rest.</summary>
    public double SwayM { get; init; }

    /// <summary>Scales how far the forearm turns; at zero it only slides.</summary>
    public double Turning { get; init; } = 1;

    public ScriptedWrist Wait(double durationS)
    {
        _nowS += durationS;
        return this;
    }

    public ScriptedWrist Move(Vec3 toM, double durationS)
    {
        _moves.Add((_nowS, durationS, toM - _placeM));
        _placeM = toM;
        return Wait(durationS);
    }

    /// <summary>Notes these moves as one repetition.</summary>
    public ScriptedWrist Repetition(Action<ScriptedWrist> moves)
    {
        var startS = _nowS;
        moves(this);
        var times = Enumerable.Range(Grid.Ticks(startS), Grid.Ticks(_nowS - startS)).Select(tick => Grid.TimeS(tick)).ToList();
        var thresholdMps = 0.05 * times.Max(IntendedSpeedMps);
        var moving = times.FindAll(timeS => IntendedSpeedMps(timeS) > thresholdMps);
        Truth.Add((moving[0], moving[^1]));
        return this;
    }

    public ScriptedWrist Drink(double atGlassS = 0.2, double atMouthS = 1, double slowness = 1) => Repetition(wrist => wrist
        .Move(Glass, 0.9 * slowness).Wait(atGlassS).Move(Mouth, 1.2 * slowness).Wait(atMouthS)
        .Move(Glass, 1.3 * slowness).Wait(atGlassS).Move(Home, 0.9 * slowness));

    public ScriptedWrist Reach(double durationS = 1) => Repetition(wrist => wrist.Move(Target, durationS));

    public ScriptedWrist Times(int count, Action<ScriptedWrist> moves)
    {
        for (var i = 0; i < count; i++) moves(this);
        return this;
    }

    public IEnumerable<ImuSample?> Samples()
    {
        const double StepS = 1e-3;
        var random = new Random(1);
        Vec3 Noise(double sd) => new(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));
        for (var tick = 0; tick < Grid.Ticks(_nowS); tick++)
        {
            var timeS = Grid.TimeS(tick);
            var (before, now, after) = (PositionM(timeS - StepS), PositionM(timeS), PositionM(timeS + StepS));
            var force = (before - now * 2 + after) / (StepS * StepS) + Vec3.UnitZ * Units.GravityMps2;
            var rate = (Orientation(before).Inverse() * Orientation(after)).ToRotationVector() / (2 * StepS);
            yield return new(
                timeS,
                Orientation(now).Inverse().Rotate(force) * 1.003 + new Vec3(0.04, -0.05, 0.03) + Noise(0.02),
                rate * 0.997 + new Vec3(0.01, -0.02, 0.015) + Noise(0.002),
                Marks: SampleMarks.Gyroscope);
        }
    }

    /// <summary>Counts the repetitions, after <paramref name="spoil"/> has had its way with each sample.</summary>
    public List<CountedRepetition> Count(
        RepetitionKind kind, Func<ImuSample, ImuSample?>? spoil = null, bool isCutShort = false)
    {
        var (found, tick) = (new List<CountedRepetition>(), 0);
        var counter = new RepetitionCounter(kind, found.Add);
        foreach (var sample in Samples()) counter.Update(tick++, spoil is null ? sample : spoil(sample!.Value), null);
        counter.Finish(isCutShort);
        return found;
    }

    private Quat Orientation(Vec3 atM) =>
        Quat.FromRotationVector(new Vec3(2 * atM.Z, atM.X - 3.5 * atM.Z, 3 * atM.Y - 1.5 * atM.X) * Turning);

    private double IntendedSpeedMps(double timeS) => (IntendedM(timeS + 1e-4) - IntendedM(timeS - 1e-4)).Length / 2e-4;

    private Vec3 PositionM(double timeS) => IntendedM(timeS)
        + new Vec3(0.3, 0.8, 0.5) * (TremorM * Math.Sin(2 * Math.PI * TremorHz * timeS))
        + new Vec3(Math.Sin(1.7 * timeS), Math.Sin(2.9 * timeS), 0.5 * Math.Sin(4.3 * timeS)) * SwayM;

    private Vec3 IntendedM(double timeS)
    {
        var placeM = Vec3.Zero;
        foreach (var (startS, durationS, byM) in _moves)
        {
            var t = Math.Clamp((timeS - startS) / durationS, 0, 1);
            placeM += byM * (t * t * t * (10 - 15 * t + 6 * t * t));
        }

        return placeM;
    }
}
