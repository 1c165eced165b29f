namespace Gateway.Sensors.Supervision;

/// <summary>Watches one stream for silence, and measures its rate.</summary>
internal sealed class StreamWatch(SensorSession session)
{
    /// <summary>After this long without arrivals, samples that the clock holds back will learn no more by waiting.</summary>
    private const double FlushAfterS = 1.5;

    private double _startedS = session.Clock.NowS;

    public RateMeter Meter { get; } = new(session);

    /// <summary>Whether samples are arriving.</summary>
    /// <exception cref="SensorFault">They have not for too long.</exception>
    public bool IsFlowing(bool isSetUp)
    {
        var nowS = session.Clock.NowS;
        if (!isSetUp) _startedS = nowS;
        var silentS = nowS - session.LastSampleArrivalS;
        if (Math.Min(silentS, nowS - _startedS) > session.Settings.Silence.TotalSeconds) throw Silent();
        if (silentS > FlushAfterS)
        {
            session.Flush();
            return false;
        }

        // Until its set-up is done, a sensor may be sending at the rate that it woke up with.
        if (isSetUp) Meter.Update(session.Count());
        return true;
    }

    private SensorFault Silent() => new(
        FaultKind.Dropped,
        session.Count() is { Samples: 0, SkippedBytes: > 0 }
            ? "It sends bytes, but no sample can be read from them. Check Protocol, the cable and any BaudRate."
            : "It is connected but silent. Check that it is on and charged, and that Protocol names it.");
}
