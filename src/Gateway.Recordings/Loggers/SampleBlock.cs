using Gateway.Motion;

namespace Gateway.Recordings.Loggers;

/// <summary>Evenly spaced samples, as a logger stores them under one time. Their own times are not yet set.</summary>
/// <param name="StartS">Of the first, in seconds since 1970 on the logger's clock.</param>
/// <param name="PeriodS">From one to the next.</param>
/// <param name="Samples">At least one.</param>
internal readonly record struct SampleBlock(double StartS, double PeriodS, ArraySegment<ImuSample> Samples)
{
    /// <summary>When the sample after the last is due.</summary>
    public double EndS => StartS + Samples.Count * PeriodS;
}
