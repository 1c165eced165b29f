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

    public static WristMeasures Of(WristPath path, Stretch repetition, bool isDrink)
    {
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
            phases);
    }

    private static double SpeedAt(double[] speedMps, double share)
    {
        var place = share * (speedMps.Length - 1);
        return double.Lerp(speedMps[(int)place], speedMps[(int)Math.Ceiling(place)], place % 1);
    }
}
