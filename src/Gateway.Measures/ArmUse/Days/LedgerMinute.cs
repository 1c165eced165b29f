using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>A recorded minute. Its seconds and its time can be amended as more becomes known.</summary>
internal sealed class LedgerMinute(Stamp stamp, UseMinute record, TimeZoneInfo zone)
{
    private readonly char[] _left = [.. record.Left?.Pattern ?? ""], _right = [.. record.Right?.Pattern ?? ""];

    public UseMinute Record => record;

    public Stamp Stamp { get; private set; } = stamp;

    public DateOnly Date { get; private set; } = zone.DateAt(stamp.Utc);

    /// <summary>As in its record.</summary>
    public Stamp RecordedStamp { get; } = stamp;

    public DateOnly RecordedDate { get; } = zone.DateAt(stamp.Utc);

    /// <summary>It is the first that a run of the gateway made.</summary>
    public bool BeginsRun => record.StartS < 60;

    /// <summary>
    /// The Unix time of its first second. Release 0.1.0 gave no offset; a run's first minute then ends on time.
    /// </summary>
    public long FirstS => Stamp.Utc.UnixS() + (Stamp != RecordedStamp
        ? 0
        : record.OffsetS ?? (BeginsRun && Stamp.Utc.Second == 0 ? Math.Max(0, 60 - record.DurationS) : 0));

    /// <summary>Of each arm's measured seconds, those that came late.</summary>
    public (int Left, int Right) LateS { get; init; }

    /// <summary>The same for every copy of one record.</summary>
    public (Stamp, long, string?, string?) Identity =>
        (RecordedStamp, record.StartS, record.Left?.Pattern, record.Right?.Pattern);

    /// <summary>The seconds in which a sensor gave a signal, added over both wrists. No amendment changes it.</summary>
    public int SignalS =>
        _left.Length + _right.Length - _left.Count(UseLetters.NoSignal) - _right.Count(UseLetters.NoSignal);

    /// <summary>With no amendment.</summary>
    public LedgerMinute AsRecorded() => new(RecordedStamp, record, zone);

    /// <summary>Null for a wrist without a sensor.</summary>
    public ArmMinute? Arm(Side side) => side == Side.Left ? record.Left : record.Right;

    /// <summary>As amended. Empty for a wrist without a sensor.</summary>
    public Span<char> Pattern(Side side) => side == Side.Left ? _left : _right;

    /// <summary>It comes straight after the other in one run of the gateway, whatever the clock did.</summary>
    public bool Follows(LedgerMinute other) => other.Record.StartS + other.Record.DurationS == record.StartS;

    /// <summary>How far the clock was stepped between the minute that it follows and this one.</summary>
    public double StepAfterS(LedgerMinute other) => (Stamp.Utc - other.Stamp.Utc).TotalSeconds - other.Record.DurationS;

    /// <summary>Dates it by counting back from the minute after.</summary>
    public void EndAt(DateTime endUtc)
    {
        Stamp = new(endUtc.AddSeconds(-record.DurationS), Unsure: false);
        Date = zone.DateAt(Stamp.Utc);
    }
}
