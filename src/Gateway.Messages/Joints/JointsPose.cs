namespace Gateway.Messages;

/// <summary>The request of <c>command/stream-pose</c>, which turns <c>live/pose</c> on for a while.</summary>
public sealed record StreamPose
{
    public const string Command = "stream-pose";
    public const double UsualDurationS = 60, LongestDurationS = 600;

    public string? Transaction { get; init; }

    /// <summary>From now, in place of any earlier request; 0 stops the stream. Null for <see cref="UsualDurationS"/>.</summary>
    public double? DurationS { get; init; }
}

/// <summary>The payload of <c>live/pose</c>, ten times a second.</summary>
public sealed record LivePose
{
    public required DateTime Time { get; init; }

    /// <summary>Null when no angle of that side is known.</summary>
    public ArmPose? Left { get; init; }

    public ArmPose? Right { get; init; }
}

/// <summary>
/// The trunk and one arm. Angles are zero when standing with the arm hanging and the thumb forward, their signs mean the same
/// for either arm, and one that is not known is null.
/// </summary>
public sealed record ArmPose
{
    /// <summary>One of <see cref="JointAlignments"/>.</summary>
    public required string Alignment { get; init; }

    /// <summary>Positive forwards.</summary>
    public double? TrunkFlexionDeg { get; init; }

    /// <summary>Positive towards this arm's side.</summary>
    public double? TrunkBendDeg { get; init; }

    /// <summary>From where the trunk last rested; positive brings this shoulder forwards.</summary>
    public double? TrunkRotationDeg { get; init; }

    /// <summary>Between the upper arm and the trunk, from 0 to 180.</summary>
    public double? ShoulderElevationDeg { get; init; }

    /// <summary>The plane of elevation: 0 is out to the side, 90 forwards. Null near hanging and near overhead.</summary>
    public double? ShoulderPlaneDeg { get; init; }

    /// <summary>The forward part of the elevation.</summary>
    public double? ShoulderFlexionDeg { get; init; }

    /// <summary>The sideways part of the elevation.</summary>
    public double? ShoulderAbductionDeg { get; init; }

    /// <summary>About the upper arm's own axis; positive inwards.</summary>
    public double? ShoulderRotationDeg { get; init; }

    public double? ElbowFlexionDeg { get; init; }

    public double? ForearmPronationDeg { get; init; }

    public double? WristFlexionDeg { get; init; }

    /// <summary>Positive towards the little finger.</summary>
    public double? WristDeviationDeg { get; init; }

    /// <summary>Sites that would have added angles.</summary>
    public required IReadOnlyList<string> MissingSites { get; init; }

    /// <summary>Null when none has been found.</summary>
    public IReadOnlyList<JointFault>? Faults { get; init; }
}
