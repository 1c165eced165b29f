using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline.Results;
using Gateway.Testing;

namespace Gateway.Accuracy.Joints;

/// <summary>One way of wearing the sensors, and the code that it should be given; null for the right way.</summary>
internal sealed record WayOfWearing(string Name, string? Code, Func<WornArm, WornArm> Edit);

internal sealed class WearFaultStudy : IAccuracyStudy
{
    public static IReadOnlyList<WayOfWearing> Ways { get; } =
    [
        new("Worn rightly", null, arm => arm),
        new("Wrist backwards", JointFaultCodes.WristBackwards, arm => arm.Backwards(Segment.Forearm)),
        new("Upper arm backwards", JointFaultCodes.UpperArmBackwards, arm => arm.Backwards(Segment.UpperArm)),
        new("Sternum backwards", JointFaultCodes.SternumBackwards, arm => arm.Backwards(Segment.Trunk)),
        new("Swapped", JointFaultCodes.Swapped, arm => arm.Swapped()),
        new("Named as the other arm", JointFaultCodes.OtherArm, arm => arm.NamedAsOtherArm()),
        new("Upper arm's on the resting arm", JointFaultCodes.NotOnOneArm, arm => arm.UpperArmSensorOnRestingArm()),
    ];

    public int Order => 62;

    public string Title => "Sensors worn wrongly";

    /// <summary>Each second's faults on the real sensors of a person who stands, sits and walks.</summary>
    public static List<string[]> FaultsInDailyWear(Side named, Side upperArm, Side forearm, bool isWristBackwards = false)
    {
        static IEnumerable<ImuSample> Read(string name, bool isBackwards) =>
            SharedData.ReadRecording(SharedData.PathOf($"data/full-body/{name}.csv.gz"))
                .Select(sample => Mounting.Parse(isBackwards ? "+x+z" : "-x+z")!.ToStandard(sample));
        var samples = new Dictionary<Site, IEnumerable<ImuSample>>
        {
            [named.UpperArm()] = Read($"upper_arm_{upperArm.Name()}", isBackwards: false),
            [named.Wrist()] = Read($"forearm_{forearm.Name()}", isWristBackwards),
        };
        return
        [
            .. JointsBench.Run(samples, bench => bench.Send(StreamPose.Command)).Of<LivePose>(ResultKind.Live)
                .Where((_, step) => step % 10 == 0)
                .Select(pose => Codes((named == Side.Left ? pose.Left : pose.Right)?.Faults)),
        ];
    }

    public static string[] Codes(IReadOnlyList<JointFault>? faults) => [.. faults?.Select(fault => fault.Code) ?? []];

    public Task<string> ReportAsync()
    {
        var (heldOut, strapped) = (WornArm.HeldOutDrinkers.ToList(), WornArm.Strapped.ToList());
        Func<Side, List<string[]>>[] dailyWays =
        [
            side => FaultsInDailyWear(side, side, side),
            side => FaultsInDailyWear(side, side, side, isWristBackwards: true),
            side => FaultsInDailyWear(side.Opposite(), side, side),
            side => FaultsInDailyWear(side, side.Opposite(), side),
        ];
        var shares = dailyWays.Select(way => Sites.Sides.SelectMany(way).Average(codes => codes.Length > 0 ? 100.0 : 0));
        return Task.FromResult($"""
            Recordings are edited into each way of wearing the sensors, and a cell counts the repetitions that are flagged. In
            brackets are those among them that lack the right code. The first column is of false alarms. The limits were chosen on
            {WornArm.TuningDrinkers.Count()} drinkers and on the {strapped.Count} trials with strapped-on sensors. The other
            {heldOut.Count} drinkers were scored afterwards, with virtual sensors on a chest that slopes by 24° to 45°.
            Their results also led to the filter against tremor and to the rule for a backwards upper arm, so they are not
            wholly unseen. The resting arm is made from the sternum's signal.

            | People | Repetitions | {string.Join(" | ", Ways.Select(way => way.Name))} |
            |---|---|{string.Concat(Ways.Select(_ => "---|"))}
            {Row("Drinkers, held out", heldOut.Select(arm => arm.OnRealChest()))}
            {Row("… the arm's sensors 20° askew", heldOut.Select(arm => arm.OnRealChest().ArmAskew(20)))}
            {Row("… 2 % scale, 0.3 m/s², 1°/s", heldOut.Select(arm => arm.OnRealChest().Cheap()))}
            {Row("… tremor of 3 Hz, 5 mm", heldOut.Select(arm => arm.OnRealChest().Shaking(3, aboutElbow: false)))}
            {Row("… a 0.5 s dropout in each drink", heldOut.Select(arm => arm.OnRealChest().DroppingOut()))}
            {Row("… the wrist's clock 50 ms late", heldOut.Select(arm => arm.OnRealChest().WristLate(0.05)))}
            {Row("… 3× slower", heldOut.Select(arm => arm.Slower(3).OnRealChest()))}
            {Row("… 3× slower, with those sensor errors", heldOut.Select(arm => arm.Slower(3).OnRealChest().Cheap()))}
            {Row("Strapped-on sensors, tuned on", strapped)}

            Outside a task, on both arms of one person who stands, sits and walks for 100 s with real sensors, and who was not
            tuned on, `live/pose` has a fault for this share of the time, counted from the start:

            | Worn rightly | Wrist backwards | Named as the other arm | Upper arm's on the other arm |
            |---|---|---|---|
            | {string.Join(" | ", shares.Select(percent => $"{percent:F0} %"))} |
            """);
    }

    private static string Row(string name, IEnumerable<WornArm> people)
    {
        var arms = people.ToList();
        string Cell(WayOfWearing way)
        {
            var flagged = arms.SelectMany(arm => way.Edit(arm).MeasureRepetitions())
                .Select(joints => Codes(joints?.Faults)).Where(codes => codes.Length > 0).ToList();
            var misnamed = way.Code is null ? 0 : flagged.Count(codes => !codes.Contains(way.Code));
            return misnamed > 0 ? $"{flagged.Count} ({misnamed})" : $"{flagged.Count}";
        }

        return $"| {name} | {arms.Sum(arm => arm.Repetitions.Length)} | {string.Join(" | ", Ways.Select(Cell))} |";
    }
}
