using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>All that has come late of one minute of UTC, from however many records.</summary>
internal sealed class LateMinute(long startS, DateOnly date, UseMinute first)
{
    private readonly ArmSeconds?[] _arms = new ArmSeconds?[2];
    private readonly int[] _gapsFromRestS = new int[2], _gapsIntoRestS = new int[2];

    public long StartS => startS;

    public DateOnly Date => date;

    /// <summary>What its records say of both arms together.</summary>
    public UseMinute Common { get; private set; } = first with { Left = null, Right = null, WalkingS = null, DurationS = 60 };

    /// <summary>Null for a wrist without a sensor.</summary>
    public ArmSeconds? this[Side side] => _arms[(int)side];

    /// <summary>A second keeps what came first, so a record that is added again changes nothing.</summary>
    public void Add(UseMinute record)
    {
        var hasNews = Add(Side.Left, record.Left) | Add(Side.Right, record.Right);
        if (!hasNews) return;
        Common = Common with
        {
            WalkingS = record.WalkingS + Common.WalkingS ?? record.WalkingS ?? Common.WalkingS,
            LooksSwapped = record.LooksSwapped || Common.LooksSwapped,
        };
    }

    public ArmMinute WithGaps(Side side, ArmMinute arm) => arm with
    {
        GapsFromRestS = arm.GapsFromRestS + _gapsFromRestS[(int)side],
        GapsIntoRestS = arm.GapsIntoRestS + _gapsIntoRestS[(int)side],
    };

    private bool Add(Side side, ArmMinute? arm)
    {
        if (arm is null) return false;
        var (held, given) = (_arms[(int)side] ??= new(60), new ArmSeconds(arm, arm.Pattern));
        var signalS = held.SignalS;
        for (var second = 0; second < 60; second++)
        {
            if (given.HasSignal(second) && !held.HasSignal(second)) held.Take(second, given, second);
        }

        if (held.SignalS == signalS) return false;
        _gapsFromRestS[(int)side] += arm.GapsFromRestS;
        _gapsIntoRestS[(int)side] += arm.GapsIntoRestS;
        return true;
    }
}
