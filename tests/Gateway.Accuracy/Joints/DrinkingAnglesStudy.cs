using Gateway.Messages;
using Gateway.Motion;
using Gateway.Testing;
using MathNet.Numerics.Statistics;

namespace Gateway.Accuracy.Joints;

/// <summary>How well one person's estimated angle follows the truth. Only the whole RMSE holds their constant offset.</summary>
internal sealed record AngleAgreement(double RmseDeg, double WholeRmseDeg, double CrossCorrelation, double Coverage)
{
    public static AngleAgreement Of(IEnumerable<(double EstimateDeg, double TrueDeg)> pairs)
    {
        var judged = pairs.Where(pair => double.IsFinite(pair.TrueDeg)).ToList();
        var known = judged.FindAll(pair => double.IsFinite(pair.EstimateDeg));
        return new(
            known.Select(pair => pair.EstimateDeg - pair.TrueDeg).PopulationStandardDeviation(),
            known.Select(pair => pair.EstimateDeg - pair.TrueDeg).RootMeanSquare(),
            Correlation.Pearson(known.Select(pair => pair.EstimateDeg), known.Select(pair => pair.TrueDeg)),
            known.Count / (double)judged.Count);
    }
}

internal sealed record DrinkingAngles(
    AngleAgreement TraceElbow, AngleAgreement TraceShoulder, AngleAgreement LiveElbow, AngleAgreement LiveShoulder);

internal sealed class DrinkingAnglesStudy : IAccuracyStudy
{
    public int Order => 60;

    public string Title => "Joint angles against optical motion capture";

    public static IEnumerable<string> Folders() => Directory.GetDirectories(SharedData.PathOf("data/drinking")).Order();

    public static Side SideOf(string folder) => File.Exists(Path.Combine(folder, "wrist-left.csv.gz")) ? Side.Left : Side.Right;

    public static Dictionary<Site, IEnumerable<ImuSample>> Samples(string folder) =>
        new[] { Site.Sternum, SideOf(folder).UpperArm(), SideOf(folder).Wrist() }.ToDictionary(
            site => site, site => SharedData.ReadRecording(Path.Combine(folder, $"{site.Name()}.csv.gz")).AsEnumerable());

    public static Quat[] TrueOrientations(string folder, Site site)
    {
        var truth = SharedData.ReadNumbers(Path.Combine(folder, $"{site.Name()}.truth.csv.gz"));
        var (x, y, z) = (truth["qx"], truth["qy"], truth["qz"]);
        return [.. truth["qw"].Select((w, row) => new Quat(w, x[row], y[row], z[row]))];
    }

    /// <summary>Between the long axes of the optical orientations, at each tick.</summary>
    public static (double[] Elbow, double[] Shoulder) TrueAnglesDeg(string folder)
    {
        Vec3[] LongAxes(Site site) => Array.ConvertAll(TrueOrientations(folder, site), toEarth => toEarth.Rotate(Vec3.UnitX));
        var upperArm = LongAxes(SideOf(folder).UpperArm());
        double[] ToUpperArmDeg(Site site) => [.. LongAxes(site).Zip(upperArm, (a, b) => a.AngleToRad(b) * Units.DegPerRad)];
        return (ToUpperArmDeg(SideOf(folder).Wrist()), ToUpperArmDeg(Site.Sternum));
    }

    public static List<DrinkingAngles> Measure(bool withStartPose) =>
        [.. Folders().Select(folder => Measure(folder, withStartPose))];

    public Task<string> ReportAsync()
    {
        var (plain, posed) = (Measure(withStartPose: false), Measure(withStartPose: true));
        static string Row(string name, IEnumerable<AngleAgreement> all) =>
            $"| {name} | {all.Average(one => one.RmseDeg):F2}° | {all.Max(one => one.RmseDeg):F2}° "
            + $"| {all.Average(one => one.CrossCorrelation):F3} | {all.Min(one => one.CrossCorrelation):F3} "
            + $"| {100 * all.Average(one => one.Coverage):F0} % |";
        return Task.FromResult($"""
            {plain.Count} people drinking, with virtual sensors computed from optical markers and no strap wobble. There is no
            calibration and no magnetometer. The truth is the angle between the long axes of the optical orientations, and each
            person's constant offset is removed. The targets are an RMSE of at most 3° and a correlation of at least 0.95.

            | Angle | Mean RMSE | Worst person | Mean correlation | Worst person | Time with a value |
            |---|---|---|---|---|---|
            {Row("Elbow flexion, trace", plain.Select(one => one.TraceElbow))}
            {Row("Elbow flexion, trace, from a start pose", posed.Select(one => one.TraceElbow))}
            {Row("Elbow flexion, live, from a start pose", posed.Select(one => one.LiveElbow))}
            {Row("Shoulder elevation, trace", plain.Select(one => one.TraceShoulder))}
            {Row("Shoulder elevation, trace, from a start pose", posed.Select(one => one.TraceShoulder))}
            {Row("Shoulder elevation, live, from a start pose", posed.Select(one => one.LiveShoulder))}
            """);
    }

    private static DrinkingAngles Measure(string folder, bool withStartPose)
    {
        var side = SideOf(folder);
        var (trace, poses) = TracedAngles.Run(Samples(folder), side, withStartPose);
        static AngleAgreement Traced(Func<double, double> angleDegAt, double[] trueDeg) =>
            AngleAgreement.Of(trueDeg.Select((angleDeg, tick) => (angleDegAt(Grid.TimeS(tick)), angleDeg)));
        AngleAgreement Live(Func<ArmPose?, double?> angle, double[] trueDeg) => AngleAgreement.Of(
            poses.Select(pose => (
                angle(side == Side.Left ? pose.Left : pose.Right) ?? double.NaN,
                trueDeg[Grid.Ticks((pose.Time - DateTime.UnixEpoch).TotalSeconds)])));

        var (elbowDeg, shoulderDeg) = TrueAnglesDeg(folder);
        return new(
            Traced(trace.ElbowDeg, elbowDeg),
            Traced(trace.ShoulderDeg, shoulderDeg),
            Live(pose => pose?.ElbowFlexionDeg, elbowDeg),
            Live(pose => pose?.ShoulderElevationDeg, shoulderDeg));
    }
}
