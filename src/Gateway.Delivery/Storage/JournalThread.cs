using System.Threading.Channels;

namespace Gateway.Delivery.Storage;

/// <summary>Works the supervisor on a thread of its own, since a card can take seconds over one write.</summary>
internal sealed class JournalThread(JournalSupervisor supervisor) : IDisposable
{
    /// <summary>The measures close their minutes and give their drafts together. This lets them share one write.</summary>
    private static readonly TimeSpan _gathering = TimeSpan.FromMilliseconds(20);

    private readonly ManualResetEventSlim _woken = new(initialState: false, spinCount: 0);
    private readonly ManualResetEventSlim _hurried = new(initialState: false, spinCount: 0);
    private readonly Channel<TaskCompletionSource> _flushes = Channel.CreateUnbounded<TaskCompletionSource>();
    private long _rounds;

    /// <summary>Rises at least once a second, unless the disk hangs.</summary>
    public long Rounds => Interlocked.Read(ref _rounds);

    /// <summary>Raised after each round.</summary>
    public event Action? Worked;

    public void Wake() => _woken.Set();

    /// <summary>Ends after a round of work that began after the call.</summary>
    public Task FlushAsync()
    {
        var flush = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        if (!_flushes.Writer.TryWrite(flush)) return Task.CompletedTask;
        _hurried.Set();
        Wake();
        return flush.Task;
    }

    public Task RunAsync(CancellationToken stop) =>
        Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose()
    {
        _woken.Dispose();
        _hurried.Dispose();
    }

    private void Run(CancellationToken stop)
    {
        using var waking = stop.Register(Wake);
        while (!stop.IsCancellationRequested)
        {
            _woken.Reset();
            _hurried.Reset();
            if (Round(JournalWork.Running)) Thread.Sleep(1); // Readers get their turn between the steps of a chore.
            else if (_woken.Wait(1000, CancellationToken.None)) _hurried.Wait(_gathering, CancellationToken.None);
        }

        _flushes.Writer.Complete();
        for (var hasMore = true; hasMore;) hasMore = Round(JournalWork.Closing);
    }

    private bool Round(JournalWork work)
    {
        var flushCount = _flushes.Reader.Count;
        var hasMore = supervisor.Work(work);
        for (; flushCount > 0 && _flushes.Reader.TryRead(out var flush); flushCount--) flush.SetResult();
        Interlocked.Increment(ref _rounds);
        Worked?.Invoke();
        return hasMore;
    }
}
