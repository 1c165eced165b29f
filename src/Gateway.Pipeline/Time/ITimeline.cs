namespace Gateway.Pipeline.Time;

/// <summary>A UTC time, and whether the clock that gave it could be wrong.</summary>
internal readonly record struct Stamp(DateTime Utc, bool Unsure);

/// <summary>Puts sample time on the calendar. Safe to call from any thread.</summary>
internal interface ITimeline
{
    Stamp StampAt(double timeS);

    /// <summary>
    /// The start of the minute that a whole second of sample time is counted in. Ask once for each second, as it happens:
    /// a different answer from the last begins a new minute record, so every second is counted in exactly one.
    /// </summary>
    Stamp MinuteOf(long second);
}
