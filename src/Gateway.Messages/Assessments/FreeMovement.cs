namespace Gateway.Messages;

/// <summary>What an <c>assessment</c> record holds for the free-movement task (Oubre 2020).</summary>
public sealed record FreeMovement
{
    /// <summary>Enough was measured, and the arm moved enough, for the features to mean something.</summary>
    public required bool MovedEnough { get; init; }

    /// <summary>What was lacking and what to do, for people; null when <see cref="MovedEnough"/>.</summary>
    public string? Shortfall { get; init; }

    /// <summary>Elements were cut along the body's axes, as in the study, and not along the earth's.</summary>
    public required bool BodyFrame { get; init; }

    /// <summary>Seconds in which the wrist's velocity could be measured.</summary>
    public required double MeasuredS { get; init; }

    /// <summary>Measured seconds in which the wrist was moving.</summary>
    public required double MovingS { get; init; }

    public required int ElementCount { get; init; }

    /// <summary>The DBSCAN radius that best set this assessment's similar elements apart from the rest.</summary>
    public double? Epsilon { get; init; }

    /// <summary>The share of elements in the homogeneous set, from 0 to 1.</summary>
    public double? HomogeneousFraction { get; init; }

    /// <summary>The mean shape of the homogeneous set: speed over mean speed, at 50 even steps.</summary>
    public IReadOnlyList<double>? HomogeneousShape { get; init; }

    public IReadOnlyList<double>? OutlierShape { get; init; }

    /// <summary>By name, such as <c>outlier.peakPosition.mean</c>. Those of an empty set are left out.</summary>
    public IReadOnlyDictionary<string, double>? Features { get; init; }

    /// <summary>What training needs to cluster again. Null unless <see cref="MovedEnough"/>.</summary>
    public PackedElements? Elements { get; init; }

    /// <summary>What <c>evaluate impairment</c> needs for its benchmark models. Null unless <see cref="MovedEnough"/>.</summary>
    public BenchmarkFeatureSets? Benchmarks { get; init; }
}

/// <summary>Features of the wrist's velocity that need no elements, by name (Oubre 2020, section II-I).</summary>
public sealed record BenchmarkFeatureSets
{
    public const int CurrentVersion = 1;

    /// <summary>Of the features' definitions. Those of different versions are not mixed.</summary>
    public required int Version { get; init; }

    /// <summary>Statistics over five-second windows, such as <c>jerkRmsMps3.p90</c>.</summary>
    public required IReadOnlyDictionary<string, double> Windows { get; init; }

    /// <summary>Of the whole movement, such as <c>z.rangeM</c>.</summary>
    public required IReadOnlyDictionary<string, double> Whole { get; init; }
}

/// <summary>Elements by column. Of more than 2,000, an even sample is kept, so that a record stays small.</summary>
public sealed record PackedElements
{
    public const int CurrentVersion = 1;

    public required int Version { get; init; }

    public required IReadOnlyList<double> DurationS { get; init; }

    public required IReadOnlyList<double> DistanceM { get; init; }

    /// <summary>50 bytes for each element: its speed at even steps, with 255 at its peak. Base64 in JSON.</summary>
    public required ReadOnlyMemory<byte> Shapes { get; init; }
}
