using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions;

/// <summary>What the arm that is not assessed did during a repetition.</summary>
internal enum OtherArm
{
    Rested,
    MovedAlong,

    /// <summary>The assessed one was only carried along.</summary>
    DidTheTask,
}

/// <summary>
/// Compares the two wrists by how far their slow acceleration, mostly the direction of gravity, swings. So the other wrist
/// needs no gyroscope, and a tremor does not count.
/// </summary>
internal sealed class OtherArmWatch
{
    private const int EveryTicks = 10, MemoryTicks = 110 * Grid.RateHz, LatelyTicks = 3 * Grid.RateHz;

    /// <summary>A forearm that tilts by 10° is moving, and one that stays within 4° is resting.</summary>
    private const double MovingMps2 = 1.7, RestingMps2 = 0.7;

    /// <summary>A lean of the trunk, or a mirror movement, swings an idle arm by less than these shares of the other's.</summary>
    private const double HelpingShare = 0.4, LeadingShare = 0.25;

    private readonly Wrist _assessed = new(), _other = new();

    /// <summary>The other arm has moved while the assessed one rested, and the assessed one has not moved since.</summary>
    public bool IsWrongArm { get; private set; }

    /// <summary>Takes one tick's accelerations; null where there is none.</summary>
    public void Update(long tick, Vec3? assessedMps2, Vec3? otherMps2)
    {
        _assessed.Add(tick, assessedMps2);
        _other.Add(tick, otherMps2);
        if (tick % EveryTicks != 0) return;
        var swingMps2 = _assessed.SwingMps2(tick - LatelyTicks, tick);
        IsWrongArm = swingMps2 < RestingMps2 && (IsWrongArm || _other.SwingMps2(tick - LatelyTicks, tick) > MovingMps2);
    }

    /// <summary>Between two recent ticks; null if the other wrist was not measured throughout.</summary>
    public OtherArm? Between(long firstTick, long lastTick) =>
        (_other.SwingMps2(firstTick, lastTick), _assessed.SwingMps2(firstTick, lastTick) ?? 0) switch
        {
            (null, _) => null,
            var (other, assessed) when other > MovingMps2 && assessed < LeadingShare * other => OtherArm.DidTheTask,
            var (other, assessed) when other > Math.Max(RestingMps2, HelpingShare * assessed) => OtherArm.MovedAlong,
            _ => OtherArm.Rested,
        };

    private sealed class Wrist
    {
        private readonly VectorFilter _slow = new(Butterworth.LowPass(4, 1.2));
        private readonly TickRing<Vec3?> _history = new(MemoryTicks / EveryTicks);
        private bool _isPresent;

        public void Add(long tick, Vec3? accelerationMps2)
        {
            if (!_isPresent && accelerationMps2 is { } first) _slow.SettleAt(first);
            _isPresent = accelerationMps2 is not null;
            _history[tick / EveryTicks] = accelerationMps2 is { } present ? _slow.Update(present) : null;
        }

        public double? SwingMps2(long firstTick, long lastTick)
        {
            var greatestMps2 = 0.0;
            for (var at = firstTick / EveryTicks; at <= lastTick / EveryTicks; at++)
            {
                if (_history[at] - _history[firstTick / EveryTicks] is not { } change) return null;
                greatestMps2 = Math.Max(greatestMps2, change.Length);
            }

            return greatestMps2;
        }
    }
}
