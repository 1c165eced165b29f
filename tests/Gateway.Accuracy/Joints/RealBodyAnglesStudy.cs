using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Testing;
using MathNet.Numerics.Statistics;

namespace Gateway.Accuracy.Joints;

internal sealed class RealBodyAnglesStudy : IAccuracyStudy
{
    public int Order => 61;

    public string Title => "Joint angles on real chests, askew and shaking";

    public static (AngleAgreement Elbow, AngleAgreement Shoulder) Measure(WornArm arm, bool withStartPose)
    {
        var (trace, _) = TracedAngles.Run(arm.BySite, arm.Side, withStartPose);
        return (
            AngleAgreement.Of(arm.Truth.Select(truth => (trace.ElbowDeg(truth.TimeS), truth.ElbowDeg))),
            AngleAgreement.Of(arm.Truth.Select(truth => (trace.ShoulderDeg(truth.TimeS), truth.ShoulderDeg))));
    }

    /// <summary>
    /// For each person, while they stand: their sternum sensor's slope, and the trunk's flexion in the live pose.
    /// </summary>
    public static IEnumerable<(double SlopeDeg, double FlexionDeg)> Standing() =>
        Directory.GetDirectories(SharedData.PathOf("data/postures")).Order().Select(folder =>
        {
            var (samples, table) = (SharedData.ReadRecording(Path.Combine(folder, "sternum.csv.gz")), folder + "/truth.csv");
            var row = Array.IndexOf(SharedData.ReadCells(table)["activity"], "standing");
            var (startS, endS) = (SharedData.ReadNumbers(table)["start_s"][row], SharedData.ReadNumbers(table)["end_s"][row]);
            var request = $$"""{ "durationS": {{endS - startS:F0}} }""";
            var poses = JointsBench.Run(
                new Dictionary<Site, IEnumerable<ImuSample>> { [Site.Sternum] = samples },
                bench =>
                {
                    if (bench.Tick == Grid.Ticks(startS)) bench.Send(StreamPose.Command, request);
                });
            var up = Rewearing.MeanUp(Array.FindAll(samples, sample => sample.TimeS >= startS && sample.TimeS < endS));
            return (
                Math.Atan2(up.Z, -up.X) * Units.DegPerRad,
                poses.Of<LivePose>(ResultKind.Live).Average(pose => pose.Left?.TrunkFlexionDeg)!.Value);
        });

    public Task<string> ReportAsync()
    {
        var (drinkers, strapped) = (WornArm.HeldOutDrinkers.ToList(), WornArm.Strapped.ToList());
        var (chests, standing) = (drinkers.ConvertAll(arm => arm.OnRealChest()), Standing().ToList());
        static string Listed(IEnumerable<double> anglesDeg) => string.Join(", ", anglesDeg.Select(one => $"{Math.Round(one)}°"));
        return Task.FromResult($"""
            The trace, with no calibration and no magnetometer. Errors are the mean of each person's RMSE.

            - The {drinkers.Count} drinkers were held out from tuning. Their virtual sensors are turned so that the chest
              slopes by 24° to 45° and tilts by up to 10°. The truth is optical, and they start exactly upright.
            - The {strapped.Count} trials with strapped-on sensors, whose chests slope by 24° to 41°, were looked at while
              tuning. Their truth is Xsens' body model: another algorithm on the same sensors.

            | People | Trunk aligned by | Shoulder elevation | Less its offset | Elbow flexion | Less its offset | Coverage |
            |---|---|---|---|---|---|---|
            {Row("Drinkers", chests, withStartPose: true)}
            {Row("Drinkers", chests, withStartPose: false)}
            {Row("… a slope of 60°", drinkers.Select(arm => arm.Sloping(60)), withStartPose: true)}
            {Row("… forearm tremor of 3 Hz, 5 mm", chests.Select(arm => arm.Shaking(3, aboutElbow: true)), withStartPose: true)}
            {Row("… forearm tremor of 5 Hz, 5 mm", chests.Select(arm => arm.Shaking(5, aboutElbow: true)), withStartPose: true)}
            {Row("… the sensor alone, 3 Hz", chests.Select(arm => arm.Shaking(3, aboutElbow: false)), withStartPose: true)}
            {Row("… the arm's sensors 15° askew", chests.Select(arm => arm.ArmAskew(15)), withStartPose: true)}
            {Row("Strapped-on sensors", strapped, withStartPose: true)}
            {Row("Strapped-on sensors", strapped, withStartPose: false)}

            Only a calibration aligns the arm's sensors. {standing.Count} other people wore a real chest sensor that sloped by
            {Listed(standing.Select(one => one.SlopeDeg))} while they stood. Aligned by ordinary wear, their trunk's
            flexion then read {Listed(standing.Select(one => one.FlexionDeg))}.
            """);
    }

    private static string Row(string name, IEnumerable<WornArm> arms, bool withStartPose)
    {
        var all = arms.Select(arm => Measure(arm, withStartPose)).ToList();
        static string Errors(IEnumerable<AngleAgreement> angle) =>
            $"{angle.Select(one => one.WholeRmseDeg).Mean():F1}° | {angle.Select(one => one.RmseDeg).Mean():F1}°";
        return $"| {name} | {(withStartPose ? "start pose" : "ordinary wear")} | {Errors(all.Select(one => one.Shoulder))} "
            + $"| {Errors(all.Select(one => one.Elbow))} "
            + $"| {100 * all.Average(one => Math.Min(one.Elbow.Coverage, one.Shoulder.Coverage)):F0} % |";
    }
}
