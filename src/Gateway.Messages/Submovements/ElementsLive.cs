namespace Gateway.Messages;

/// <summary>The payload of <c>live/elements</c>: the submovements of one wrist that have just become final.</summary>
public sealed record ElementsLive
{
    public required string Site { get; init; }

    /// <summary>In the order that they ended; never empty.</summary>
    public required IReadOnlyList<LiveElement> Elements { get; init; }
}

/// <summary>Wrist velocity along one axis, from one zero crossing to the next.</summary>
public sealed record LiveElement
{
    /// <summary>UTC, at the start.</summary>
    public required DateTime Time { get; init; }

    /// <summary>
    /// In the body frame <c>ml</c> (to the right), <c>ap</c> (forwards) or <c>rc</c> (up); otherwise the earth frame's
    /// <c>x</c>, <c>y</c> or <c>z</c> (up).
    /// </summary>
    public required string Axis { get; init; }

    /// <summary>The sternum's facing direction was known in this wrist's frame.</summary>
    public required bool BodyFrame { get; init; }

    /// <summary>1 along the axis, −1 against it.</summary>
    public required int Direction { get; init; }

    public required double DurationS { get; init; }

    public required double DistanceM { get; init; }

    public required double MeanSpeedMps { get; init; }

    public required double PeakSpeedMps { get; init; }

    public required int Peaks { get; init; }

    /// <summary>When the speed was highest, from 0 at the start to 1 at the end.</summary>
    public required double PeakPosition { get; init; }

    /// <summary>Of the speeds in the element: near zero when it is peaked, negative when it is flat.</summary>
    public required double Skewness { get; init; }
}
