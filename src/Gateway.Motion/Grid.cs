namespace Gateway.Motion;

/// <summary>The even grid that every site is resampled onto, whatever its own rate. Tick zero is sample time zero.</summary>
internal static class Grid
{
    public const int RateHz = 100;
    public const double StepS = 1.0 / RateHz;

    public static double TimeS(long tick) => tick / (double)RateHz;

    /// <summary>The nearest whole number of ticks.</summary>
    public static int Ticks(double durationS) => (int)Math.Round(durationS * RateHz);
}
