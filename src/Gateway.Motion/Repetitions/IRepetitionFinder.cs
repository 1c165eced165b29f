namespace Gateway.Motion.Repetitions;

/// <summary>What a finder makes of the path so far.</summary>
/// <param name="Repetition">A whole repetition, if the path holds one.</param>
/// <param name="DoneWith">The path before this index need not be shown again.</param>
/// <param name="Pending">What has begun and not ended.</param>
internal readonly record struct Finding(Stretch? Repetition = null, int DoneWith = 0, Pending Pending = Pending.Nothing);

internal enum Pending
{
    Nothing,
    Repetition,

    /// <summary>Such as the way back from a reach.</summary>
    OtherMovement,
}

/// <summary>Finds the repetitions of one kind of task in the wrist's path.</summary>
internal interface IRepetitionFinder
{
    /// <summary>A repetition has been counted, and the hand has yet to come back from it.</summary>
    bool AwaitsReturn { get; }

    Finding Find(WristPath path);

    /// <summary>The arm is still again after a break in the signal, and may be anywhere.</summary>
    /// <param name="forearm">The direction towards the hand, in the path's frame.</param>
    void Resume(Vec3 forearm);
}
