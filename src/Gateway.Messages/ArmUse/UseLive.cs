namespace Gateway.Messages;

/// <summary>The payload of <c>live/use</c>: one second of both arms.</summary>
public sealed record LiveUse
{
    /// <summary>UTC, at the start of the second.</summary>
    public required DateTime Time { get; init; }

    /// <summary>The measure that decides use: one of <see cref="UseMeasures"/>.</summary>
    public required string Measure { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public LiveArmUse? Left { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public LiveArmUse? Right { get; init; }

    /// <summary>Null without a signal from the sternum.</summary>
    public bool? Walking { get; init; }
}

/// <summary>One second of one arm.</summary>
public sealed record LiveArmUse
{
    /// <summary>One of <see cref="WearStates"/>.</summary>
    public required string Wear { get; init; }

    /// <summary>Null when the second was not measured.</summary>
    public bool? InUse { get; init; }

    /// <summary>The share of the recent measured seconds that were use, from 0 to 1; null when none was measured.</summary>
    public double? RollingFraction { get; init; }

    /// <summary>The share of the rolling window that was measured, from 0 to 1.</summary>
    public double RollingCoverage { get; init; }

    /// <summary>The RMS of the wrist's acceleration about the second's mean; null when the second was not measured.</summary>
    public double? IntensityMps2 { get; init; }
}

/// <summary>The retained payload of <c>wear/{site}</c>, sent whenever it changes.</summary>
public sealed record WearStatus
{
    public required string Site { get; init; }

    /// <summary>UTC, when this was found.</summary>
    public required DateTime Time { get; init; }

    /// <summary>One of <see cref="WearStates"/>.</summary>
    public required string State { get; init; }

    /// <summary>The sensor's axis towards the hand (or waist), then its axis out of the skin, such as <c>+x+z</c>.</summary>
    public required string Mounting { get; init; }

    /// <summary>One of <see cref="MountingSources"/>.</summary>
    public required string MountingSource { get; init; }

    /// <summary>The two wrist sensors look as if each were on the other's arm.</summary>
    public bool LooksSwapped { get; init; }

    /// <summary>The sensor looks turned and was not corrected. Meanwhile a wrist's time counts as missing.</summary>
    public bool MountingInDoubt { get; init; }
}
