namespace Gateway.Messages;

/// <summary>What the joints did during one repetition. Whatever needs an absent sensor is null or left out.</summary>
public sealed record RepetitionJoints
{
    /// <summary>One of <see cref="JointAlignments"/>. Ranges and speeds depend on it less than absolute angles do.</summary>
    public required string Alignment { get; init; }

    /// <summary>Greatest minus least, by angle: <c>elbowFlexion</c>, <c>shoulderElevation</c> and so on.</summary>
    public required IReadOnlyDictionary<string, double> RangeOfMotionDeg { get; init; }

    /// <summary>How near to straight the elbow came; 0 is straight.</summary>
    public double? LeastElbowFlexionDeg { get; init; }

    public double? PeakShoulderElevationDeg { get; init; }

    /// <summary>Bending or straightening.</summary>
    public double? PeakElbowSpeedDegps { get; init; }

    /// <summary>The correlation of shoulder flexion with elbow extension while reaching out; 1 is in perfect step.</summary>
    public double? InterjointCoordination { get; init; }

    /// <summary>The farthest that the trunk tilted, in any direction, from where it started.</summary>
    public double? TrunkLeanDeg { get; init; }

    /// <summary>Allen's kinematic and kinetic features, by names that end in their unit.</summary>
    public required IReadOnlyDictionary<string, double> Features { get; init; }

    /// <summary>Sites that would have added angles, and were absent for some or all of the time, or worn wrongly.</summary>
    public required IReadOnlyList<string> MissingSites { get; init; }

    /// <summary>Null when none was found. No severity is estimated or learnt from an assessment that has one.</summary>
    public IReadOnlyList<JointFault>? Faults { get; init; }

    /// <summary>The figures that an assessment summarises, by their <see cref="JointMeasureNames"/>.</summary>
    public IEnumerable<(string Name, double? Value)> Measures() =>
    [
        (JointMeasureNames.ElbowRangeDeg, RangeDeg("elbowFlexion")),
        (JointMeasureNames.ShoulderRangeDeg, RangeDeg("shoulderElevation")),
        (JointMeasureNames.LeastElbowFlexionDeg, LeastElbowFlexionDeg),
        (JointMeasureNames.PeakShoulderElevationDeg, PeakShoulderElevationDeg),
        (JointMeasureNames.PeakElbowSpeedDegps, PeakElbowSpeedDegps),
        (JointMeasureNames.InterjointCoordination, InterjointCoordination),
        (JointMeasureNames.TrunkLeanDeg, TrunkLeanDeg),
    ];

    private double? RangeDeg(string angle) => RangeOfMotionDeg.TryGetValue(angle, out var rangeDeg) ? rangeDeg : null;
}

/// <summary>The keys of <see cref="Assessment.Measures"/> that come from the joints.</summary>
public static class JointMeasureNames
{
    public const string ElbowRangeDeg = "elbowRangeDeg";
    public const string ShoulderRangeDeg = "shoulderRangeDeg";
    public const string LeastElbowFlexionDeg = "leastElbowFlexionDeg";
    public const string PeakShoulderElevationDeg = "peakShoulderElevationDeg";
    public const string PeakElbowSpeedDegps = "peakElbowSpeedDegps";
    public const string InterjointCoordination = "interjointCoordination";
    public const string TrunkLeanDeg = "trunkLeanDeg";
}

/// <summary>How the sensors' axes were related to the body's.</summary>
public static class JointAlignments
{
    /// <summary>By the guided calibration.</summary>
    public const string Calibrated = "calibrated";

    /// <summary>The trunk is taken as upright in a task's start pose, and the arm's sensors as worn straight.</summary>
    public const string StartPose = "start-pose";

    /// <summary>The trunk is taken as upright in the person's usual posture, and the arm's sensors as worn straight.</summary>
    public const string OrdinaryWear = "ordinary-wear";

    /// <summary>Every sensor is taken as worn straight.</summary>
    public const string AsWorn = "as-worn";
}
