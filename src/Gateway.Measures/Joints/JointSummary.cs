using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using MathNet.Numerics.Statistics;

namespace Gateway.Measures.Joints;

/// <summary>Puts joint angles into the words and units of the messages.</summary>
internal static class JointSummary
{
    /// <summary>A joint that moves less than this has no coordination to speak of.</summary>
    private const double LeastCoordinatedDeg = 5;

    /// <summary>Bending the elbow this far beyond its start is bringing the hand in, which ends the reach.</summary>
    private const double BringingInDeg = 20;

    /// <summary>The series holds the repetition and a margin on either side.</summary>
    public static RepetitionJoints? Of(JointSeries series, double? heightM, SensorStanding sensors)
    {
        var ticks = Enumerable.Range(JointSeries.MarginTicks, series.Length - 2 * JointSeries.MarginTicks).ToArray();
        var anglesRad = Array.ConvertAll(ticks, series.AnglesRad);
        double[]? Degrees(Dof dof) => AllenFeatures.Degrees(anglesRad, dof);
        var elevationDeg = Array.ConvertAll(ticks, tick => series[tick].ShoulderElevationRad * Units.DegPerRad);

        var ranges = Dofs.All.Select(dof => (Name: dof.Name(), Deg: Degrees(dof)))
            .Append((Name: "shoulder_elevation", Deg: elevationDeg))
            .Where(angle => angle.Deg?.All(double.IsFinite) == true)
            .ToDictionary(angle => CamelCase(angle.Name), angle => Math.Round(angle.Deg!.Max() - angle.Deg!.Min(), 1));
        return ranges.Count == 0 && sensors.Faults is null ? null : new()
        {
            Alignment = sensors.Alignment,
            RangeOfMotionDeg = ranges,
            LeastElbowFlexionDeg = Rounded(Degrees(Dof.ElbowFlexion)?.Min()),
            PeakShoulderElevationDeg = Rounded(elevationDeg.Maximum()),
            PeakElbowSpeedDegps = Rounded(
                AllenFeatures.Degrees(ticks.Select(series.RatesRadps), Dof.ElbowFlexion)?.MaximumAbsolute()),
            InterjointCoordination = Rounded(Coordination(Degrees(Dof.ShoulderFlexion), Degrees(Dof.ElbowFlexion)), decimals: 3),
            TrunkLeanDeg = Rounded(Units.DegPerRad
                * anglesRad.Select(now => (Skeleton.TrunkSwingRad(now) - Skeleton.TrunkSwingRad(anglesRad[0])).Length).Maximum()),
            Features = AllenFeatures.Of(series, JointSeries.MarginTicks..^JointSeries.MarginTicks, heightM)
                .ToDictionary(feature => CamelCase(feature.Key), feature => Digits.Four(feature.Value)),
            MissingSites = sensors.MissingSites,
            Faults = sensors.Faults,
        };
    }

    public static ArmPose? PoseOf(this BodyTracker body, Side side)
    {
        var (angles, sensors) = (body.AnglesNow(side), SensorStanding.Now(body, side));
        static double? Degrees(double angleRad) => Rounded(angleRad * Units.DegPerRad);
        return !angles.HasAny && sensors.Faults is null ? null : new()
        {
            Alignment = sensors.Alignment,
            TrunkFlexionDeg = Degrees(angles.Rad[Dof.TrunkFlexion]),
            TrunkBendDeg = Degrees(angles.Rad[Dof.TrunkBend]),
            TrunkRotationDeg = Degrees(angles.Rad[Dof.TrunkRotation]),
            ShoulderElevationDeg = Degrees(angles.ShoulderElevationRad),
            ShoulderPlaneDeg = Degrees(angles.ShoulderPlaneRad),
            ShoulderFlexionDeg = Degrees(angles.Rad[Dof.ShoulderFlexion]),
            ShoulderAbductionDeg = Degrees(angles.Rad[Dof.ShoulderAbduction]),
            ShoulderRotationDeg = Degrees(angles.Rad[Dof.ShoulderRotation]),
            ElbowFlexionDeg = Degrees(angles.Rad[Dof.ElbowFlexion]),
            ForearmPronationDeg = Degrees(angles.Rad[Dof.ForearmPronation]),
            WristFlexionDeg = Degrees(angles.Rad[Dof.WristFlexion]),
            WristDeviationDeg = Degrees(angles.Rad[Dof.WristDeviation]),
            MissingSites = sensors.MissingSites,
            Faults = sensors.Faults,
        };
    }

    /// <summary>Over the reach: until the elbow is straightest, before the hand is brought in.</summary>
    private static double? Coordination(double[]? shoulderDeg, double[]? elbowDeg)
    {
        if (shoulderDeg is null || elbowDeg is null) return null;
        var reachTicks = elbowDeg.TakeWhile(angleDeg => angleDeg < elbowDeg[0] + BringingInDeg).Index()
            .MinBy(at => at.Item).Index + 1;
        var (shoulder, elbow) = (shoulderDeg[..reachTicks], elbowDeg[..reachTicks]);
        return Math.Min(shoulder.Max() - shoulder.Min(), elbow.Max() - elbow.Min()) < LeastCoordinatedDeg
            ? null
            : -Correlation.Pearson(shoulder, elbow);
    }

    private static double? Rounded(double? value, int decimals = 1) =>
        value is { } number && double.IsFinite(number) ? Math.Round(number, decimals) + 0.0 : null;

    private static string CamelCase(string snakeCase) =>
        string.Concat(
            snakeCase.Split('_').Select((word, index) => index == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));
}
