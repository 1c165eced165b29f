using Gateway.Messages;
using MathNet.Numerics.Statistics;

namespace Gateway.Measures.Assessments;

/// <summary>Sums up valid repetitions.</summary>
internal static class RepetitionSummary
{
    private const int Decimals = 4;

    public static Dictionary<string, MeasureSummary> MeasuresOf(IEnumerable<Repetition> repetitions) => repetitions
        .SelectMany(Measures)
        .Where(measure => measure.Value is not null)
        .GroupBy(measure => measure.Name, measure => measure.Value!.Value)
        .ToDictionary(values => values.Key, values => Summarise([.. values]));

    public static double[]? MeanProfileMps(IReadOnlyList<Repetition> repetitions) => repetitions.Count == 0 ? null :
    [
        .. repetitions[0].SpeedProfileMps!.Select((_, point) =>
            Math.Round(repetitions.Average(repetition => repetition.SpeedProfileMps![point]), 3)),
    ];

    private static IEnumerable<(string Name, double? Value)> Measures(Repetition repetition) =>
    [
        (MeasureNames.MovementTimeS, repetition.MovementTimeS),
        (MeasureNames.PeakSpeedMps, repetition.PeakSpeedMps),
        (MeasureNames.MeanSpeedMps, repetition.MeanSpeedMps),
        (MeasureNames.TimeToPeakS, repetition.TimeToPeakS),
        (MeasureNames.PathLengthM, repetition.PathLengthM),
        (MeasureNames.Halts, repetition.Halts),
        (MeasureNames.HaltedS, repetition.HaltedS),
        (MeasureNames.LongestHaltS, repetition.LongestHaltS),
        (MeasureNames.TremorFrequencyHz, repetition.TremorFrequencyHz),
        (MeasureNames.TremorAmplitudeM, repetition.TremorAmplitudeM),
        (MeasureNames.MovementUnits, repetition.MovementUnits),
        (MeasureNames.Sparc, repetition.Sparc),
        (MeasureNames.LogDimensionlessJerk, repetition.LogDimensionlessJerk),
        (MeasureNames.TrunkDisplacementM, repetition.TrunkDisplacementM),
        (MeasureNames.ReachS, repetition.Phases?.ReachS),
        (MeasureNames.ReachPeakSpeedMps, repetition.Phases?.ReachPeakSpeedMps),
        (MeasureNames.ReachTimeToPeakS, repetition.Phases?.ReachTimeToPeakS),
        (MeasureNames.ForwardTransportS, repetition.Phases?.ForwardTransportS),
        (MeasureNames.DrinkS, repetition.Phases?.DrinkS),
        (MeasureNames.BackTransportS, repetition.Phases?.BackTransportS),
        (MeasureNames.ReturnS, repetition.Phases?.ReturnS),
        .. repetition.Joints?.Measures() ?? [],
    ];

    private static MeasureSummary Summarise(double[] values) => new()
    {
        Count = values.Length,
        Mean = Math.Round(values.Average(), Decimals),
        Median = Math.Round(values.Median(), Decimals),
        Sd = values.Length > 1 ? Math.Round(values.StandardDeviation(), Decimals) : null,
        Min = values.Min(),
        Max = values.Max(),
    };
}
