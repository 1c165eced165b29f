namespace Gateway.Sensors;

/// <summary>Sample time: monotonic seconds that no change of the wall clock moves.</summary>
internal sealed class SteadyClock
{
    private const double UrgentS = 0.08;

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

    /// <summary>
    /// How long until a link should pass its samples on without gathering more; zero while it should. Arm use goes out at the
    /// end of each second, so the samples that close one are the only urgent ones.
    /// </summary>
    public double UntilUrgentS => NowS % 1 is var intoSecondS and > UrgentS ? 1 - intoSecondS : 0;
}
