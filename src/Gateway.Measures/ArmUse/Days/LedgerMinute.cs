using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>A recorded minute whose day is still open. Its seconds and its time can be amended as more becomes known.</summary>
internal sealed class LedgerMinute(Stamp stamp, UseMinute record, TimeZoneInfo zone)
{
    private readonly char[] _left = [.. record.Left?.Pattern ?? ""], _right = [.. record.Right?.Pattern ?? ""];

    public UseMinute Record => record;

    public Stamp Stamp { get; private set; } = stamp;

    public DateOnly Date { get; private set; } = zone.DateAt(stamp.Utc);

    /// <summary>It was made before this run.</summary>
    public bool IsFromJournal { get; init; }

    /// <summary>Null for a wrist without a sensor.</summary>
    public ArmMinute? Arm(Side side) => side == Side.Left ? record.Left : record.Right;

    /// <summary>As amended. Empty for a wrist without a sensor.</summary>
    public Span<char> Pattern(Side side) => side == Side.Left ? _left : _right;

    /// <summary>It comes straight after the other in one run of the gateway, whatever the clock did.</summary>
    public bool Follows(LedgerMinute other) => other.Record.StartS + other.Record.DurationS == record.StartS;

    /// <summary>Dates it by counting back from the minute after.</summary>
    public void EndAt(DateTime endUtc)
    {
        Stamp = new(endUtc.AddSeconds(-record.DurationS), Unsure: false);
        Date = zone.DateAt(Stamp.Utc);
    }
}
