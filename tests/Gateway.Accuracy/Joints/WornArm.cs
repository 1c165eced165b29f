using System.Collections.Concurrent;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Testing;

namespace Gateway.Accuracy.Joints;

/// <summary>One person's sternum, upper-arm and wrist sensors, with the angles that another system measured.</summary>
/// <param name="Name">The folder's.</param>
/// <param name="Side">The arm that the sensors are named for.</param>
/// <param name="Samples">By <see cref="Segment"/>, from time zero, beginning with at least two seconds of rest.</param>
/// <param name="Repetitions">When the arm moved.</param>
/// <param name="Truth">Of the unedited recording.</param>
internal sealed record WornArm(
    string Name, Side Side, ImuSample[][] Samples, (double StartS, double EndS)[] Repetitions, TrueAngles[] Truth)
{
    private const double RestS = 2, LongestWaitS = 88;

    private static readonly ConcurrentDictionary<string, Lazy<WornArm>> Read = new();

    /// <summary>Every second drinker, in the order of their names. Limits were chosen on these.</summary>
    public static IEnumerable<WornArm> TuningDrinkers => Drinkers(first: 0);

    /// <summary>The others, who were scored only after that.</summary>
    public static IEnumerable<WornArm> HeldOutDrinkers => Drinkers(first: 1);

    /// <summary>Real sensors on real skin. The truth is Xsens' body model, and rest is added on both sides.</summary>
    public static IEnumerable<WornArm> Strapped =>
        Directory.GetDirectories(SharedData.PathOf("data/worn-arms")).Order().Select(folder => Once(folder, ReadStrapped));

    public Dictionary<Site, IEnumerable<ImuSample>> BySite =>
        Samples.Index().ToDictionary(each => ((Segment)each.Index).SiteOn(Side), each => each.Item.AsEnumerable());

    public WornArm With(Segment segment, IEnumerable<ImuSample> samples) =>
        this with { Samples = [.. Samples.Select((old, index) => index == (int)segment ? [.. samples] : old)] };

    /// <summary>
    /// As a task asks for them: the start pose at the first stillness, and the joints after the last repetition.
    /// </summary>
    public List<RepetitionJoints?> MeasureRepetitions()
    {
        var joints = new List<RepetitionJoints?>();
        JointsBench.Run(BySite, bench =>
        {
            if (bench.Tick == Grid.RateHz) bench.Joints.MarkStartPose(Side);
            foreach (var (startS, endS) in Repetitions)
            {
                if (bench.Tick == Grid.Ticks(Math.Min(Repetitions[^1].EndS + 0.5, startS + LongestWaitS)))
                    joints.Add(bench.Joints.Measure(Side, startS, endS));
            }
        });
        return joints;
    }

    private static IEnumerable<WornArm> Drinkers(int first) =>
        DrinkingAnglesStudy.Folders().Where((_, index) => index % 2 == first).Select(folder => Once(folder, ReadDrinker));

    private static WornArm Once(string folder, Func<string, WornArm> read) =>
        Read.GetOrAdd(folder, _ => new(() => read(folder))).Value;

    private static WornArm ReadDrinker(string folder)
    {
        var (name, table) = (Path.GetFileName(folder), SharedData.PathOf("data/drinking/truth.csv"));
        var (people, times) = (SharedData.ReadCells(table)["person"], SharedData.ReadNumbers(table));
        var (elbowDeg, shoulderDeg) = DrinkingAnglesStudy.TrueAnglesDeg(folder);
        return new(
            name,
            DrinkingAnglesStudy.SideOf(folder),
            [.. DrinkingAnglesStudy.Samples(folder).Values.Select(samples => samples.ToArray())],
            [.. times["start_s"].Zip(times["end_s"]).Where((_, row) => people[row] == name)],
            [.. elbowDeg.Select((angleDeg, tick) => new TrueAngles(Grid.TimeS(tick), angleDeg, shoulderDeg[tick]))]);
    }

    private static WornArm ReadStrapped(string folder)
    {
        var truth = SharedData.ReadNumbers(Path.Combine(folder, "truth.csv"));
        return new(
            Path.GetFileName(folder),
            DrinkingAnglesStudy.SideOf(folder),
            [.. DrinkingAnglesStudy.Samples(folder).Values.Select(samples => Rested([.. samples]))],
            [(RestS, RestS + truth["time_s"][^1])],
            [.. truth["time_s"].Select((timeS, row) =>
                new TrueAngles(RestS + timeS, truth["elbow_flexion_deg"][row], truth["shoulder_elevation_deg"][row]))]);
    }

    private static ImuSample[] Rested(ImuSample[] samples)
    {
        var (random, stepS) = (new Random(samples.Length), samples[^1].TimeS / (samples.Length - 1));
        var restRows = (int)Math.Round(RestS / stepS);
        IEnumerable<ImuSample> Rest(ImuSample[] like) => Enumerable.Range(0, restRows).Select(_ => like[0] with
        {
            AccelerationMps2 = Rewearing.MeanUp(like) * Units.GravityMps2 + Rewearing.Noise(random, 0.02),
            AngularRateRadps = Rewearing.Noise(random, 0.002),
        });
        return
        [
            .. Rest(samples[..5]).Concat(samples).Concat(Rest(samples[^5..]))
                .Select((sample, row) => sample with { TimeS = row * stepS }),
        ];
    }
}

internal readonly record struct TrueAngles(double TimeS, double ElbowDeg, double ShoulderDeg);
