using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Runs one measure, through the product's stages, on inputs whose right answer is known.</summary>
internal sealed class UseChecks(string measure)
{
    private const double ForearmM = 0.25;

    /// <summary>Each wrist is measured as the affected one.</summary>
    public List<UseTally> Tally(IEnumerable<LabelledRecording> recordings) =>
    [
        .. from recording in recordings
           from side in recording.Wrists
           let seconds = recording.Measure(measure, side).ConvertAll(second => Arm(second, side))
           from interval in recording.Intervals
           let answers = interval.Seconds.Select(seconds.ElementAtOrDefault).OfType<bool>().ToList()
           select new UseTally(interval.Person, side.Name(), interval.Activity, answers.Count(inUse => inUse), answers.Count),
    ];

    /// <summary>The affected arm's use over the other's, when each drinker's wrist is mirrored onto the other.</summary>
    public List<double> MirroredRatios() => LabelledRecording.Movements("drinking").ConvertAll(drinks =>
    {
        var side = drinks.Wrists.Single();
        var both = new Dictionary<Site, IEnumerable<ImuSample>>(drinks.Samples)
        {
            [side.Opposite().Wrist()] = drinks.Samples[side.Wrist()].Select(Mirrored),
        };
        var seconds = LabelledRecording.Run(both, measure, side).Of<LiveUse>(ResultKind.Live);
        return UseS(seconds, side) / (double)UseS(seconds, side.Opposite());
    });

    /// <summary>The most seconds, on either arm, for a forearm that rises from hanging in 1.5 s and then lies still.</summary>
    public int LiftS() => (
        from toDeg in (double[])[0, 25, 60]
        from startS in (double[])[10, 10.3, 10.7]
        from affected in Sites.Sides
        let lift = Forearm(timeS => double.Lerp(-80, toDeg, Ease((timeS - startS) / 1.5)) * Units.RadPerDeg)
        select UseS(lift, affected)).Max();

    /// <summary>The most seconds of 90, for a forearm that rests at 25° and trembles by 2 to 10 mm at 2.5 to 8 Hz.</summary>
    public int TremorS(double leastHz = 0, Predicate<ImuSample>? keep = null) => (
        from hz in (double[])[2.5, 2.7, 3, 3.4, 4, 5, 5.7, 8]
        where hz >= leastHz
        from amplitudeM in (double[])[0.002, 0.01]
        let tremor = Forearm(timeS => 25 * Units.RadPerDeg + amplitudeM / ForearmM * Math.Sin(Math.Tau * hz * timeS))
        select UseS(keep is null ? tremor : tremor.FindAll(keep), Side.Right)).Max();

    /// <summary>
    /// The greatest change, in points, of the share of use when a third of the time is cut out in gaps of 0.7 to 20 s. Each
    /// third is cut in turn, so that it does not matter which seconds go.
    /// </summary>
    public double GapPoints(List<LabelledRecording> recordings)
    {
        double PercentWhere(Func<double, bool> keep) => Percent(recordings.SelectMany(recording =>
        {
            var side = recording.Wrists.Single();
            var kept = recording.Samples.ToDictionary(site => site.Key, site => site.Value.Where(sample => keep(sample.TimeS)));
            return (recording with { Samples = kept }).Measure(measure, side).Select(second => Arm(second, side));
        }));

        var whole = PercentWhere(_ => true);
        return ((double[])[0.7, 2, 5, 20]).Max(gapS => Math.Abs(
            Enumerable.Range(0, 3).Average(turn => PercentWhere(timeS => (int)(timeS / gapS) % 3 != turn)) - whole));
    }

    private static double Percent(IEnumerable<bool?> seconds) => seconds.OfType<bool>().Average(inUse => inUse ? 100.0 : 0);

    private static bool? Arm(LiveUse second, Side side) => (side == Side.Left ? second.Left : second.Right)?.InUse;

    private static int UseS(List<LiveUse> seconds, Side side) => seconds.Count(second => Arm(second, side) == true);

    private static Dictionary<Site, IEnumerable<ImuSample>> RightWrist(IEnumerable<ImuSample> samples) =>
        new() { [Site.WristRight] = samples };

    private static ImuSample Mirrored(ImuSample sample) => sample with
    {
        AccelerationMps2 = sample.AccelerationMps2 with { Y = -sample.AccelerationMps2.Y },
        AngularRateRadps = new(-sample.AngularRateRadps.X, sample.AngularRateRadps.Y, -sample.AngularRateRadps.Z),
    };

    /// <summary>The path of least jerk from 0 to 1.</summary>
    private static double Ease(double share)
    {
        var done = Math.Clamp(share, 0, 1);
        return Math.Pow(done, 3) * (10 - 15 * done + 6 * done * done);
    }

    /// <summary>What a wrist's accelerometer reads in 90 s while the forearm turns about a fixed elbow.</summary>
    private static List<ImuSample> Forearm(Func<double, double> pitchRad)
    {
        const double StepS = 1e-3;
        var noise = new Random(1);
        return
        [
            .. Enumerable.Range(0, 90 * Grid.RateHz).Select(tick => Grid.TimeS(tick)).Select(timeS =>
            {
                var (before, now, after) = (pitchRad(timeS - StepS), pitchRad(timeS), pitchRad(timeS + StepS));
                var turning =
                    new Vec3(-Math.Pow((after - before) / 2, 2), 0, after - 2 * now + before) * (ForearmM / StepS / StepS);
                var gravity = new Vec3(Math.Sin(now), 0, Math.Cos(now)) * Units.GravityMps2;
                return new ImuSample(timeS, gravity + turning + Vec3.UnitY * (0.05 * noise.NextDouble()));
            }),
        ];
    }

    private int UseS(List<ImuSample> rightWrist, Side affected) =>
        UseS(LabelledRecording.Run(RightWrist(rightWrist), measure, affected).Of<LiveUse>(ResultKind.Live), Side.Right);
}
