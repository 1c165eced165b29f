using System.Buffers.Binary;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.MetaMotion.MetaMotionBoard;

namespace Gateway.Sensors.MetaMotion;

/// <summary>
/// Reads a MetaMotion's log out while it goes on logging. The board sends a page and waits, and confirming the page erases it.
/// A readout is therefore paused, for a stream or a full disk, by keeping the page unconfirmed.
/// </summary>
internal sealed class MetaMotionReadout(MetaMotionBoard board, SensorSession session)
{
    public const byte ReadOut = 0x06, Entries = 0x07, Progress = 0x08, PageEnd = 0x0D, Confirm = 0x0E;

    /// <summary>A page holds 512 at most.</summary>
    private const int MostEntriesInPage = 8192;

    private readonly Mailbox<Page> _pages = new(session.Clock.Time);
    private List<MetaMotionEntry> _arriving = [];
    private Page? _unconfirmed;
    private long _wanted, _done, _arrived, _malformed, _damageBefore;
    private double? _askedUtcS;
    private MetaMotionEntry? _lastStored;
    private bool _isOnLastPage, _hasRested;

    public bool IsIdle => _wanted == 0;

    public long ConfirmedEntries { get; private set; }

    private long Damage => _malformed + board.UnframedBytes;

    /// <summary>Takes a message of the logging module that is no answer.</summary>
    public void Take(ReadOnlySpan<byte> message)
    {
        switch (message)
        {
            case [_, Entries, .. var entries]
                when entries.Length % MetaMotionEntry.Bytes == 0 && _arriving.Count < MostEntriesInPage:
                for (; !entries.IsEmpty; entries = entries[MetaMotionEntry.Bytes..]) _arriving.Add(MetaMotionEntry.Read(entries));
                Interlocked.Increment(ref _arrived);
                break;
            case [_, PageEnd]:
                _pages.Post(new(_arriving, IsWhole: Damage == _damageBefore));
                (_arriving, _damageBefore) = ([], Damage);
                if (_isOnLastPage) _pages.Post(Page.NoMore);
                break;
            case [_, Progress, 0, 0, 0, 0]:
                _isOnLastPage = _arriving.Count > 0;
                if (!_isOnLastPage) _pages.Post(Page.NoMore);
                break;
            case [_, Entries, ..]:
                _malformed++;
                break;
        }
    }

    /// <summary>A long connection interval spares the battery between downloads.</summary>
    public Task RestAsync(CancellationToken cancel)
    {
        _hasRested = true;
        return board.AskForIntervalAsync(100, 200, cancel);
    }

    public async Task<bool> FetchAsync(LogKeeper log, MetaMotionLog logging, CancellationToken cancel)
    {
        var isResumed = !IsIdle;
        await (isResumed ? board.AskForIntervalAsync(7.5, 7.5, cancel) : BeginAsync(log, logging, cancel));

        while (!IsIdle && (_unconfirmed ??= await NextPageAsync(cancel)) is { } page)
        {
            if (log.MustYield()) return false;
            log.NoteProgress(_done, _wanted);
            await StoreAsync(page, log, logging.ResetId, cancel);
            await board.SendAsync([Logging, Confirm], cancel);
            (_unconfirmed, _done, ConfirmedEntries) = (null, _done + page.Entries.Count, ConfirmedEntries + page.Entries.Count);
        }

        if (!IsIdle || !_hasRested) await RestAsync(cancel);
        _wanted = 0;
        if (_lastStored?.ResetId == logging.ResetId) ForgetEarlierRuns(log, logging.ResetId);
        log.NoteFetched(_askedUtcS);
        logging.Note(log, await logging.IsRunningAsync(cancel), await logging.CountEntriesAsync(cancel));
        return !isResumed;
    }

    private static void ForgetEarlierRuns(LogKeeper log, int resetId)
    {
        var state = log.State.MetaMotion!;
        state.Layouts = new() { [resetId] = state.Layouts[resetId] };
        log.State.Clock.ForgetEarlierRuns();
    }

    private async Task BeginAsync(LogKeeper log, MetaMotionLog logging, CancellationToken cancel)
    {
        _askedUtcS = log.UtcAt(session.Clock.NowS);
        var entries = await logging.CountEntriesAsync(cancel);
        (_wanted, _done) = (entries - entries % logging.LeastReadout, 0);

        // A readout of nothing is never answered.
        if (IsIdle) return;
        await board.AskForIntervalAsync(7.5, 7.5, cancel);
        await session.DelayAsync(session.Settings.Reply, cancel);
        session.BetweenArrivals(() => (_arriving, _isOnLastPage, _damageBefore) = ([], false, Damage));
        _pages.Clear();
        foreach (var register in new[] { Entries, PageEnd, Progress }) await board.SendAsync([Logging, register, 1], cancel);
        byte[] request = [Logging, ReadOut, 0, 0, 0, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(request.AsSpan(2), (uint)_wanted);
        await board.SendAsync(request, cancel);
    }

    /// <summary>Null when there are no more.</summary>
    private async Task<Page?> NextPageAsync(CancellationToken cancel)
    {
        while (true)
        {
            var arrivedBefore = Interlocked.Read(ref _arrived);
            var page = await _pages.TakeAsync(session.Settings.Silence, cancel);
            if (page == Page.NoMore || (page is null && _done >= _wanted)) return null;
            if (page is { IsWhole: true }) return page;

            // A new connection sends the unconfirmed page again.
            if (page is not null || Interlocked.Read(ref _arrived) == arrivedBefore)
                throw new SensorFault(FaultKind.Dropped, "Its log does not arrive whole. Bring it nearer, or check the cable.");
        }
    }

    private async Task StoreAsync(Page page, LogKeeper log, int presentResetId, CancellationToken cancel)
    {
        var state = log.State.MetaMotion!;
        var (firstHalf, previous) = (state.FirstHalf, _lastStored);
        foreach (var entry in page.Entries)
        {
            if (previous is { } before && !entry.ContinuesRunOf(before)) EndRun(log, before, entry, presentResetId);
            previous = entry;
            var known = state.Layouts.GetValueOrDefault(entry.ResetId);
            var layout = known ?? state.Layouts[presentResetId];
            if (layout.Join(ref firstHalf, entry, log.State.Clock.Find(entry.ResetId)) is { } sample)
                await log.AddAsync(sample.TimeS >= known?.SinceS ? entry.ResetId : null, sample, cancel);
        }

        await log.StoreAsync(cancel);
        (state.FirstHalf, _lastStored) = (firstHalf, previous);
    }

    /// <summary>
    /// Reset ids come round after eight resets, which a failing battery can cause. The log is in order, so what follows the end
    /// of a run under the same id must not be timed by that run's ties.
    /// </summary>
    private static void EndRun(LogKeeper log, MetaMotionEntry last, MetaMotionEntry next, int presentResetId)
    {
        var layouts = log.State.MetaMotion!.Layouts;
        if (last.ResetId != presentResetId) layouts.Remove(last.ResetId);
        else if (next.ResetId == presentResetId && log.State.Clock.Find(presentResetId) is { } run)
            layouts[presentResetId] = layouts[presentResetId] with { SinceS = run.Ties[^1].SensorS };
    }

    private sealed record Page(List<MetaMotionEntry> Entries, bool IsWhole)
    {
        public static Page NoMore { get; } = new([], true);
    }
}
