namespace Gateway.Sensors.Logs;

/// <summary>Carries messages from a link's handler to the one driver that awaits them. When full, it drops the oldest.</summary>
internal sealed class Mailbox<T>(TimeProvider time)
    where T : class
{
    private const int MostMessages = 1024;

    private readonly Lock _gate = new();
    private readonly Queue<T> _messages = [];
    private TaskCompletionSource<T?>? _waiter;
    private ITimer? _deadline;

    public void Post(T message)
    {
        lock (_gate)
        {
            if (_waiter is not null)
            {
                EndWait(_waiter, message);
                return;
            }

            if (_messages.Count == MostMessages) _messages.Dequeue();
            _messages.Enqueue(message);
        }
    }

    public void Clear()
    {
        lock (_gate) _messages.Clear();
    }

    /// <summary>The oldest message; null if none comes in time.</summary>
    public async Task<T?> TakeAsync(TimeSpan patience, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        TaskCompletionSource<T?> waiter;
        lock (_gate)
        {
            if (_messages.TryDequeue(out var waiting)) return waiting;
            _waiter = waiter = new(TaskCreationOptions.RunContinuationsAsynchronously);
            _deadline = time.CreateTimer(_ => EndWait(waiter, null), null, patience, Timeout.InfiniteTimeSpan);
        }

        await using var registration = cancel.Register(() => EndWait(waiter, null));
        var message = await waiter.Task;
        cancel.ThrowIfCancellationRequested();
        return message;
    }

    private void EndWait(TaskCompletionSource<T?> waiter, T? message)
    {
        lock (_gate)
        {
            if (_waiter != waiter) return;
            _deadline?.Dispose();
            (_waiter, _deadline) = (null, null);
            waiter.SetResult(message);
        }
    }
}
