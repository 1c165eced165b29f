namespace Gateway.Pipeline.Time;

/// <summary>The calendar of a recording. One without a date is put at the start of 1970, and marked unsure.</summary>
internal sealed class RecordingTimeline(DateTime? startUtc, bool zoneIsUnknown = false) : ITimeline
{
    private readonly DateTime _startUtc = startUtc ?? DateTime.UnixEpoch;

    public Stamp StampAt(double timeS) =>
        new(_startUtc.AddMilliseconds(Math.Round(timeS * 1000)), Unsure: startUtc is null || zoneIsUnknown);

    public Stamp MinuteOf(long second)
    {
        var stamp = StampAt(second);
        return stamp with { Utc = stamp.Utc.AddTicks(-(stamp.Utc.Ticks % TimeSpan.TicksPerMinute)) };
    }
}
