namespace Gateway.Messages;

/// <summary>Something that was wrong with the way the sensors were worn. The angles that it would spoil are withheld.</summary>
public sealed record JointFault
{
    /// <summary>One of <see cref="JointFaultCodes"/>. Later releases may add others.</summary>
    public required string Code { get; init; }

    /// <summary>What was wrong and what to do, for people.</summary>
    public required string Message { get; init; }
}

public static class JointFaultCodes
{
    public const string SternumBackwards = "sternum-backwards";

    /// <summary>In the start pose it sloped as no upright chest does: the person reclined, or it was not worn.</summary>
    public const string SternumNotUpright = "sternum-not-upright";

    public const string UpperArmBackwards = "upperarm-backwards";
    public const string WristBackwards = "wrist-backwards";

    /// <summary>The wrist's sensor is on the upper arm, and the upper arm's on the wrist.</summary>
    public const string Swapped = "swapped";

    /// <summary>The upper-arm and wrist sensors share no elbow: one is on the other arm, or is not worn.</summary>
    public const string NotOnOneArm = "not-on-one-arm";

    /// <summary>Both are on the arm that was not named.</summary>
    public const string OtherArm = "other-arm";

    /// <summary>The sternum gave no start pose, so the trunk's upright is at best that of ordinary wear.</summary>
    public const string NoStartPose = "no-start-pose";
}
