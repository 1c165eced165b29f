namespace Gateway.Messages;

/// <summary>
/// The data of an <c>elements-minute</c> record: each wrist's submovements in one minute. An element is a stretch of velocity
/// along one axis, from one zero crossing to the next, and is counted in the minute that it ends in.
/// </summary>
public sealed record ElementsMinute
{
    /// <summary>One for each wrist that has a sensor.</summary>
    public required IReadOnlyList<WristElements> Wrists { get; init; }
}

/// <summary>One wrist's minute. To combine minutes, weight each mean by <see cref="Count"/>.</summary>
public sealed record WristElements
{
    public required string Site { get; init; }

    /// <summary>Seconds with a signal from this wrist.</summary>
    public required double SignalS { get; init; }

    /// <summary>Seconds in which velocity could be measured: the coverage of every figure below.</summary>
    public required double MeasuredS { get; init; }

    /// <summary>Measured seconds that were cut along the body's axes. The others were cut along the earth's.</summary>
    public required double BodyFrameS { get; init; }

    /// <summary>The main reason, from <see cref="ElementGaps"/>, why some of the minute was not measured; else null.</summary>
    public string? Unmeasured { get; init; }

    /// <summary>Null when nothing was measured; zero when the wrist was still.</summary>
    public int? Count { get; init; }

    /// <summary>The sum of the elements' distances, over all three axes.</summary>
    public double? DistanceM { get; init; }

    /// <summary>Null, like all the means, when there were no elements.</summary>
    public double? MeanDurationS { get; init; }

    public double? MeanDistanceM { get; init; }

    public double? MeanSpeedMps { get; init; }

    /// <summary>Speed peaks in an element. A smooth one has one.</summary>
    public double? MeanPeaks { get; init; }

    /// <summary>The share of elements with one peak, from 0 to 1.</summary>
    public double? SinglePeakFraction { get; init; }

    /// <summary>Speed over the element's mean speed, at 50 even steps from its start to its end.</summary>
    public IReadOnlyList<double>? MeanShape { get; init; }

    /// <summary>The standard deviation at each point of <see cref="MeanShape"/>.</summary>
    public IReadOnlyList<double>? ShapeSd { get; init; }
}

/// <summary>Why a wrist's velocity was not measured.</summary>
public static class ElementGaps
{
    public const string NoSignal = "no-signal";
    public const string NoGyroscope = "no-gyroscope";
    public const string Saturated = "saturated";

    /// <summary>The signal came in stretches too short to tell movement from drift.</summary>
    public const string ShortSegment = "short-segment";

    /// <summary>The estimate was faster than a wrist can be, as in a vehicle or with a faulty sensor.</summary>
    public const string Implausible = "implausible";
}
