namespace Gateway.Messages;

/// <summary>The file that <c>evaluate reliability --out</c> writes: how much of a change is measurement noise.</summary>
public sealed record ReliabilityReport
{
    public const int CurrentVersion = 1;

    public required int Version { get; init; }

    /// <summary>Some of the assessments were of simulated people.</summary>
    public bool Simulated { get; init; }

    public required IReadOnlyList<MeasureReliability> Measures { get; init; }

    /// <summary>Null when the figures come from a table, which has no profiles.</summary>
    public IReadOnlyList<ProfileReliability>? SpeedProfiles { get; init; }
}

/// <summary>Pearson's correlation of one task's <see cref="Assessment.SpeedProfileMps"/> between two visits.</summary>
public sealed record ProfileReliability
{
    public required string Task { get; init; }

    public required int People { get; init; }

    /// <summary>Visits count from 1.</summary>
    public required int FirstVisit { get; init; }

    public required int SecondVisit { get; init; }

    /// <summary>Of the mean profiles over all people. Null if one of those is flat.</summary>
    public double? GroupCorrelation { get; init; }

    /// <summary>Of each person with themselves.</summary>
    public required double MedianCorrelation { get; init; }

    public required double LeastCorrelation { get; init; }
}

/// <summary>The test-retest reliability of one measure's <see cref="MeasureSummary.Mean"/> in one task.</summary>
public sealed record MeasureReliability
{
    /// <summary>Null when the figures come from a table that names no task.</summary>
    public string? Task { get; init; }

    /// <summary>A key of <see cref="Assessment.Measures"/>.</summary>
    public required string Measure { get; init; }

    public required int People { get; init; }

    public required int Visits { get; init; }

    public required double Mean { get; init; }

    /// <summary>ICC(3,1): two-way, consistency, one visit.</summary>
    public required double Icc { get; init; }

    /// <summary>The ends of the 95 % confidence interval of <see cref="Icc"/>.</summary>
    public required double IccLow { get; init; }

    public required double IccHigh { get; init; }

    /// <summary>ICC(3,k): the mean of all visits. Null where it is undefined.</summary>
    public double? IccAverage { get; init; }

    /// <summary>The standard error of measurement, in the measure's unit.</summary>
    public required double Sem { get; init; }

    /// <summary><see cref="Sem"/> as a share of the size of the mean. Null when the mean is zero.</summary>
    public double? SemPercent { get; init; }

    /// <summary>The standard error of measurement by <see cref="IccAverage"/>, as Lakerveld (2021) gives it.</summary>
    public double? SemAverage { get; init; }

    public double? SemAveragePercent { get; init; }

    /// <summary>Two assessments that differ by less than this are within noise, at 95 %. In the measure's unit.</summary>
    public required double SmallestDetectableChange { get; init; }

    public required double KruskalWallisH { get; init; }

    /// <summary>Below 0.05, the visits differ systematically, as with learning or recovery.</summary>
    public required double KruskalWallisP { get; init; }
}
