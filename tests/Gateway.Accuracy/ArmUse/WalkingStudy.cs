using Gateway.Learning.ArmUse;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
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

    public static List<LabelledPerson> Wrists(string set) =>
        LabelledRecording.Movements(set).ConvertAll(recording => recording.Windows());

    public static List<LabelledPerson> Exercisers() => LabelledRecording.Postures.ConvertAll(recording => recording.Windows());

    public Task<string> ReportAsync()
    {
        var (fullBody, tuning) = (MeasureUse(FullBody()), new WalkingTuning());
        var (walking, corrected, drinking) = (CalledWalking(fullBody), Corrected(fullBody), WhileDrinking());
        var lastS = (corrected.Max(status => status.Time) - DateTime.UnixEpoch).TotalSeconds - WalksFromS;
        var leftOut = tuning.LeftOut();
        string Row(string name, string target, Func<List<UseTally>, double> share) =>
            $"| {name} | {target} | {100 * share(leftOut):0} % | {100 * share(tuning.Shipped):0} % |";
        string Called(string name, string target, params string[] activities) =>
            Row(name, target, tallies => UseTally.Share(tallies, activities));

        return Task.FromResult($"""
            Twelve people after stroke on a treadmill, whose sensor is on the lower back, and four healthy people with one on the
            chest. In the column *left out*, each is scored with the least bounce that the others choose, of
            {WalkingTuning.CandidatesMps2.Length}; everyone together chooses {tuning.ChosenOnAllMps2} m/s². The filter was chosen
            with everyone in view. Most missed seconds are those in which the treadmill starts.

            | Called walking | Target | Left out | As shipped |
            |---|---|---|---|
            {Row("walking after stroke: the worst person", "≥ 85 %", WalkingTuning.WorstWalker)}
            {Called("all walking", "", "walking", "treadmill")}
            {Called("cycling", "≤ 20 %", "cycling-recumbent", "cycling-upright")}
            {Row("cycling: the worst person", "", WalkingTuning.WorstCyclist)}
            {Called("rowing", "", "rowing")}
            {Called("sitting, standing and lying", "", "sitting", "standing", "lying-back", "lying-side")}

            One more healthy person with real sensors (Yang and Laidig, TU Berlin), and the seated people of the drinking
            recordings, whose sensors are virtual:

            | | Measured | Target |
            |---|---|---|
            | walk ({WalksFromS}–{WalksToS} s) found | {walking.OfWalk * 100:0} % | 90 % |
            | sitting ({SitsFromS}–{SitsToS} s) called walking | {walking.OfSitting * 100:0} % | 0 % |
            | seated drinking called walking | {drinking.Walking} of {drinking.Seconds} s | |
            | backwards sensors corrected | {corrected.Count} of 5, within {lastS:0} s of walking | |

            A wrist's mounting without a sternum sensor or a gyroscope, with each recording repeated for three hours. The limits
            were set on these same people. The sensors of those who cycle and row lie with the thumb's side down as worn, which
            we cannot explain.

            | Wrists | Sensor | Corrected as backwards | Put in doubt | Taken for the other arm |
            |---|---|---|---|---|
            {MountingRows("real, at everyday tasks", LearnedUseStudy.People)}
            {MountingRows("real, walking, cycling and rowing", Exercisers())}
            {MountingRows("virtual, drinking", Wrists("drinking"))}
            {MountingRows("virtual, reaching over a table", Wrists("reach"))}
            """);
    }

    private static string MountingRows(string name, List<LabelledPerson> people)
    {
        string Row(string sensor, MountingCounts counts) =>
            $"| {counts.Wrists} {name} | {sensor} | {counts.Corrected} | {counts.Doubted} | {counts.OtherArm} |";
        return string.Join(
            '\n',
            Row("as worn", SeatedMounting.Judge(people)),
            Row("turned backwards", SeatedMounting.Judge(people, backwards: true)),
            Row("given as the other wrist", SeatedMounting.Judge(people, swapped: true)));
    }

    private static IEnumerable<ImuSample> Read(string path) => SharedData.ReadRecording(path).AsEnumerable();
}
