namespace Gateway.Motion.Joints;

/// <summary>The ways in which the sensors of the trunk and one arm are seen to be worn wrongly.</summary>
[Flags]
internal enum WearFaults
{
    None = 0,
    SternumBackwards = 1,

    /// <summary>In a start pose it sloped as no upright chest does: the person reclined, or it was not worn.</summary>
    SternumNotUpright = 2,
    UpperArmBackwards = 4,
    WristBackwards = 8,

    /// <summary>The wrist's sensor is on the upper arm, and the upper arm's on the wrist.</summary>
    Swapped = 16,

    /// <summary>The upper-arm and wrist sensors share no elbow: one is on the other arm, or is not worn.</summary>
    Apart = 32,

    /// <summary>Both are on one arm, whose elbow bends as the other arm's does.</summary>
    OtherArm = 64,
}

internal static class WearFaultEffects
{
    private const WearFaults OfBothArmSensors = WearFaults.Swapped | WearFaults.OtherArm;

    /// <summary>Whether no angle may be taken from a segment's sensor.</summary>
    public static bool Spoil(this WearFaults faults, Segment segment) => WearFaults.None != (faults & segment switch
    {
        Segment.Trunk => WearFaults.SternumBackwards | WearFaults.SternumNotUpright,
        Segment.UpperArm => WearFaults.UpperArmBackwards | WearFaults.Apart | OfBothArmSensors,
        Segment.Forearm => WearFaults.WristBackwards | OfBothArmSensors,
        _ => WearFaults.None,
    });
}
