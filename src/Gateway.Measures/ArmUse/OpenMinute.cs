using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse;

/// <summary>The minute that is being measured.</summary>
internal sealed class OpenMinute(MeasureContext context, string? modelId)
{
    /// <summary>A minute outlasts 60 s only while the clock is being corrected.</summary>
    public const int MostS = 120;

    private readonly string _measure = context.Settings.ArmUse.Measure;
    private readonly ArmLetters? _left = LettersFor(context, Side.Left), _right = LettersFor(context, Side.Right);
    private readonly char[] _walking = new char[MostS];
    private long _startS;
    private int _offsetS;
    private int? _walkingS;
    private bool _looksSwapped;

    public Stamp Stamp { get; private set; }

    public int DurationS { get; private set; }

    public bool Holds(in MeasuredSecond second) => DurationS is > 0 and < MostS && second.Minute == Stamp;

    public void Start(in MeasuredSecond second)
    {
        (Stamp, _startS, DurationS, _walkingS) = (second.Minute, second.Second, 0, null);
        _offsetS = (int)Math.Clamp((context.Timeline.StampAt(_startS).Utc - Stamp.Utc).TotalSeconds, 0, 59);
        _left?.StartMinute();
        _right?.StartMinute();
    }

    public void Add(in MeasuredSecond second)
    {
        _walking[DurationS++] = second.IsWalking == true ? UseLetters.Walking : UseLetters.NoSignal;
        _looksSwapped = second.LooksSwapped;
        _left?.Add(second.Letter(Side.Left, _measure), second.Left);
        _right?.Add(second.Letter(Side.Right, _measure), second.Right);
        if (second.IsWalking is { } isWalking) _walkingS = (_walkingS ?? 0) + (isWalking ? 1 : 0);
    }

    /// <summary>The second that was last added.</summary>
    public LiveUse DescribeSecond(in MeasuredSecond second) => new()
    {
        Time = context.Timeline.StampAt(second.Second).Utc,
        Measure = _measure,
        Left = _left?.DescribeSecond(),
        Right = _right?.DescribeSecond(),
        Walking = second.IsWalking,
    };

    public UseMinute Describe()
    {
        var (left, right) = (_left?.DescribeMinute(), _right?.DescribeMinute());
        var paired = PairedSeconds.Of(left?.Pattern, right?.Pattern);
        return new()
        {
            Measure = _measure,
            Model = modelId,
            AffectedSide = context.Patient.AffectedSide?.Name(),
            StartS = _startS,
            OffsetS = DurationS == 60 && _offsetS == 0 ? null : _offsetS,
            DurationS = DurationS,
            Left = left,
            Right = right,
            BothArmsS = paired.AllS == 0 ? null : paired.BothS,
            WalkingS = _walkingS,
            WalkingPattern = _walkingS > 0 ? new(_walking, 0, DurationS) : null,
            LooksSwapped = _looksSwapped,
            MissingSites = MissingSites(left?.NoSignalS < DurationS, right?.NoSignalS < DurationS, _walkingS is not null),
        };
    }

    /// <summary>Of each second so far. Empty for a wrist without a sensor.</summary>
    public ReadOnlySpan<double> IntensitiesMps2(Side side) => (side == Side.Left ? _left : _right) is { } arm
        ? arm.IntensitiesMps2
        : [];

    public static string[] MissingSites(bool hasLeft, bool hasRight, bool hasSternum)
    {
        (Site Site, bool IsThere)[] sites = [(Site.WristLeft, hasLeft), (Site.WristRight, hasRight), (Site.Sternum, hasSternum)];
        return [.. sites.Where(site => !site.IsThere).Select(site => site.Site.Name())];
    }

    private static ArmLetters? LettersFor(MeasureContext context, Side side) =>
        context.Sites.Contains(side.Wrist()) ? new(context.Settings.ArmUse.RollingWindowS) : null;
}
