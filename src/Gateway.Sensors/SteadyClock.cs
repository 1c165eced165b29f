namespace Gateway.Sensors;

/// <summary>Sample time: monotonic seconds that no change of the wall clock moves.</summary>
internal sealed class SteadyClock
{
    private readonly long _startedAt;
    private readonly double _startS;

    public SteadyClock(TimeProvider time)
    {
        Time = time;
        _startedAt = time.GetTimestamp();

        // Starting at the wall clock's fraction of a second puts whole seconds of sample time on whole seconds of UTC.
        _startS = time.GetUtcNow().UtcTicks % TimeSpan.TicksPerSecond / (double)TimeSpan.TicksPerSecond;
    }

    /// <summary>For delays and deadlines on the same clock.</summary>
    public TimeProvider Time { get; }

    public double NowS => _startS + Time.GetElapsedTime(_startedAt).TotalSeconds;
}
