namespace Gateway.Simulation.Devices;

/// <summary>
/// Time for one flow of work that waits for one thing at a time. Such a flow is idle exactly while it has a timer set, so its
/// time can be moved on as fast as it works, and never overtakes it.
/// </summary>
internal sealed class SteppedTime(DateTimeOffset start) : TimeProvider
{
    private readonly Lock _gate = new();
    private readonly List<Alarm> _alarms = [];
    private TaskCompletionSource _alarmSet = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _ticks;

    /// <summary>Since the start.</summary>
    public double NowS
    {
        get => GetTimestamp() / (double)TimeSpan.TicksPerSecond;
        set => Volatile.Write(ref _ticks, Math.Max(_ticks, (long)Math.Round(value * TimeSpan.TicksPerSecond)));
    }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Volatile.Read(ref _ticks);

    public override DateTimeOffset GetUtcNow() => start.AddTicks(GetTimestamp());

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        if (period > TimeSpan.Zero) throw new NotSupportedException("Stepped time has no repeating timers.");
        var alarm = new Alarm(this, () => callback(state));
        alarm.Change(dueTime, period);
        return alarm;
    }

    /// <summary>Waits until the flow is idle, and returns the timer that it waits for; null if it ends first.</summary>
    public async ValueTask<Alarm?> NextAlarmAsync(Task flow)
    {
        while (!flow.IsCompleted)
        {
            Task alarmSet;
            lock (_gate)
            {
                if (_alarms.MinBy(alarm => alarm.DueS) is { } next) return next;
                alarmSet = (_alarmSet = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            await Task.WhenAny(alarmSet, flow);
        }

        return null;
    }

    internal sealed class Alarm(SteppedTime time, Action ring) : ITimer
    {
        private volatile bool _isSet;

        public double DueS { get; private set; }

        public bool IsSet => _isSet;

        public void Ring()
        {
            if (!IsSet) return;
            Dispose();
            ring();
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            lock (time._gate)
            {
                time._alarms.Remove(this);
                (DueS, _isSet) = (time.NowS + dueTime.TotalSeconds, dueTime != Timeout.InfiniteTimeSpan);
                if (!_isSet) return true;
                time._alarms.Add(this);
                time._alarmSet.TrySetResult();
                return true;
            }
        }

        public void Dispose() => Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
