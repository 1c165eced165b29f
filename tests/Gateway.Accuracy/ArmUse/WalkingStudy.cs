using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Results;
using Gateway.Testing;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Walking and mounting on real recordings.</summary>
internal sealed class WalkingStudy : IAccuracyStudy
{
    private const int SitsFromS = 12, SitsToS = 39, WalksFromS = 55, WalksToS = 75;

    public int Order => 41;

    public string Title => "Walking and mounting";

    /// <summary>
    /// Five real sensors, each with x pointing away from the hand or waist. The upper back stands for the sternum.
    /// </summary>
    public static Dictionary<Site, IEnumerable<ImuSample>> FullBody() => new Dictionary<Site, string>
    {
        [Site.WristLeft] = "forearm_left",
        [Site.WristRight] = "forearm_right",
        [Site.UpperArmLeft] = "upper_arm_left",
        [Site.UpperArmRight] = "upper_arm_right",
        [Site.Sternum] = "upper_back",
    }.ToDictionary(site => site.Key, site => Read(SharedData.PathOf($"data/full-body/{site.Value}.csv.gz")));

    public static CollectedResults MeasureUse(IReadOnlyDictionary<Site, IEnumerable<ImuSample>> samples) =>
        Bench.Measure(samples, measures: context => [new ArmUseMeasure(context)]);

    /// <summary>The shares of the walk and of the sitting that are called walking.</summary>
    public static (double OfWalk, double OfSitting) CalledWalking(CollectedResults fullBody)
    {
        var seconds = fullBody.Of<LiveUse>(ResultKind.Live).ConvertAll(second => second.Walking == true ? 1.0 : 0);
        return (seconds[WalksFromS..WalksToS].Average(), seconds[SitsFromS..SitsToS].Average());
    }

    /// <summary>Each sensor whose mounting was corrected to the true one, and after how long.</summary>
    public static List<WearStatus> Corrected(CollectedResults fullBody) =>
        fullBody.Of<WearStatus>(ResultKind.Retained).FindAll(status => status.Mounting == "-x+z");

    /// <summary>Over the seated people of the drinking recordings.</summary>
    public static (int Seconds, int Walking, int Alerts) WhileDrinking()
    {
        var runs = Directory.GetDirectories(SharedData.PathOf("data/drinking")).Select(person => MeasureUse(Sites.All
            .Select(site => (Site: site, Path: Path.Combine(person, site.Name() + ".csv.gz")))
            .Where(file => File.Exists(file.Path))
            .ToDictionary(file => file.Site, file => Read(file.Path)))).ToList();
        var minutes = runs.SelectMany(run => run.Of<UseMinute>()).ToList();
        var alerts = runs.Sum(run => run.Of<Alert>().Count);
        return (minutes.Sum(minute => minute.DurationS), minutes.Sum(minute => minute.WalkingS ?? 0), alerts);
    }

    /// <summary>
    /// Plays each labelled limb for an hour, round and round, to the detector alone: no sternum, and so no walking. Counts the
    /// limbs that it turns, and those that it takes for the other arm.
    /// </summary>
    public static (int Turned, int OtherArm) JudgeLabelledLimbs(bool backwards, bool swapped)
    {
        var (mounting, turned, otherArm) = (Mounting.Parse(backwards ? "-x+z" : "+x+z")!, 0, 0);
        foreach (var (person, side) in LearnedUseStudy.People.SelectMany(person => Sites.Sides.Select(side => (person, side))))
        {
            var seconds = person.Windows(side).OrderBy(window => window.Key).Select(window => window.Value.Window).Chunk(4)
                .Select(windows => new SensorSecond(
                    mounting.ToSensor(windows.Aggregate(Vec3.Zero, (sum, window) => sum + window.MeanMps2) / windows.Length),
                    Math.Sqrt(windows.Average(window => window.VarianceM2ps4.Dot(new(1, 1, 1))))))
                .ToList();
            var detector = new MountingDetector((swapped ? side.Opposite() : side).Wrist(), side == person.AffectedSide);
            if (Enumerable.Range(0, 3600).Any(at => detector.Update(seconds[at % seconds.Count], false) is not null)) turned++;
            if (detector.LooksLikeOtherArm == true) otherArm++;
        }

        return (turned, otherArm);
    }

    public Task<string> ReportAsync()
    {
        var fullBody = MeasureUse(FullBody());
        var (walking, corrected, drinking) = (CalledWalking(fullBody), Corrected(fullBody), WhileDrinking());
        var lastS = (corrected.Max(status => status.Time) - DateTime.UnixEpoch).TotalSeconds - WalksFromS;
        static string Row(string name, (int Turned, int OtherArm) limbs) => $"| {name} | {limbs.Turned} | {limbs.OtherArm} |";
        return Task.FromResult($"""
            One healthy person with real sensors (Yang and Laidig, TU Berlin), and the seated people of the drinking
            recordings, whose sensors are virtual. No recording of a hemiparetic walk was available.

            | | Measured | Target |
            |---|---|---|
            | walk ({WalksFromS}–{WalksToS} s) found | {walking.OfWalk * 100:0} % | 90 % |
            | sitting ({SitsFromS}–{SitsToS} s) called walking | {walking.OfSitting * 100:0} % | 0 % |
            | seated drinking called walking | {drinking.Walking} of {drinking.Seconds} s | |
            | backwards sensors corrected | {corrected.Count} of 5, within {lastS:0} s of walking | |

            Without a sternum sensor, on the 30 labelled limbs of the arm-use data, each repeated for an hour:

            | Sensor | Corrected as backwards | Taken for the other arm |
            |---|---|---|
            {Row("as worn", JudgeLabelledLimbs(backwards: false, swapped: false))}
            {Row("turned backwards", JudgeLabelledLimbs(backwards: true, swapped: false))}
            {Row("given as the other wrist", JudgeLabelledLimbs(backwards: false, swapped: true))}
            """);
    }

    private static IEnumerable<ImuSample> Read(string path) => SharedData.ReadRecording(path).AsEnumerable();
}
