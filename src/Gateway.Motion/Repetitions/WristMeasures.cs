namespace Gateway.Motion.Repetitions;

/// <summary>What the wrist's speed says about one repetition.</summary>
internal sealed record WristMeasures(
    double PeakSpeedMps,
    double MeanSpeedMps,
    double TimeToPeakS,
    double PathLengthM,
    int MovementUnits,
    double Sparc,
    double LogDimensionlessJerk,
    double[] SpeedProfileMps,
    DrinkPhases? Phases)
{
    private const int ProfilePoints = 101;

    /// <summary>A shorter stop is the dip between two movement units.</summary>
    private const int LeastHaltTicks = 50;

    /// <summary>The length of each of its <see cref="Halts"/>.</summary>
    public required double[] HaltsS { get; init; }

    /// <summary>Of a drink's reach phase; null without one.</summary>
    public (double SpeedMps, double TimeS)? ReachPeak { get; init; }

    /// <summary>The amplitude is half of the swing from side to side. Null without a tremor.</summary>
    public (double FrequencyHz, double AmplitudeM)? Tremor { get; init; }

    public static WristMeasures Of(TaskWindow window, Stretch repetition, RepetitionKind kind)
    {
        var (path, isDrink) = (window.Path, kind == RepetitionKind.Drink);
        var speedMps = path.SpeedMps[repetition.Range].ToArray();
        var peak = path.Fastest(repetition) - repetition.First;
        DrinkPhases? phases = isDrink ? DrinkPhases.Of(path, repetition) : null;
        return new(
            speedMps[peak],
            speedMps.Average(),
            Grid.TimeS(peak),
            speedMps.Sum() * Grid.StepS,
            Smoothness.MovementUnits(speedMps, phases?.AtMouth.Range ?? default),
            Smoothness.Sparc(speedMps),
            Smoothness.LogDimensionlessJerk(speedMps),
            [.. Enumerable.Range(0, ProfilePoints).Select(point => SpeedAt(speedMps, point / (ProfilePoints - 1.0)))],
            phases)
        {
            HaltsS = [.. Halts(path, repetition, kind).Select(halt => Grid.TimeS(halt.Ticks))],
            ReachPeak = phases?.Lifted is { } lifted
                && path.Fastest(repetition with { Last = repetition.First + lifted }) is var top
                ? (path.SpeedMps[top], Grid.TimeS(top - repetition.First))
                : null,
            Tremor = window.Smoother.Tremor.Over(repetition),
        };
    }

    /// <summary>The stops on the way. One at the mouth, or at the target of a round trip, is part of the task.</summary>
    public static IEnumerable<Stretch> Halts(WristPath path, Stretch repetition, RepetitionKind kind)
    {
        var targetM = kind == RepetitionKind.OutAndBack ? 0.9 * path.SpanM(repetition) : double.MaxValue;
        Stretch? mouth = kind == RepetitionKind.Drink ? DrinkPhases.Of(path, repetition).AtMouth : null;
        bool IsMeant(Stretch pause) => path.DistanceM(repetition.First, pause.First) > targetM
            || (pause.First - repetition.First <= mouth?.Last && pause.Last - repetition.First >= mouth?.First);
        return path.Pauses(repetition, path.ThresholdMps(repetition), LeastHaltTicks).Where(pause => !IsMeant(pause));
    }

    private static double SpeedAt(double[] speedMps, double share)
    {
        var place = share * (speedMps.Length - 1);
        return double.Lerp(speedMps[(int)place], speedMps[(int)Math.Ceiling(place)], place % 1);
    }
}
