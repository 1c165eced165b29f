using Gateway.Messages;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Gateway.Sensors;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery.Storage;

internal enum JournalWork
{
    /// <summary>Salvage if need be, but leave retention for later.</summary>
    Opening,

    Running,

    /// <summary>Try even a failing disk once more, and leave the chores.</summary>
    Closing,
}

/// <summary>
/// Keeps a journal open through full disks and damage, writes what waits, and does the chores. It never throws for a fault
/// of the disk: whoever reads gets nothing until the next <see cref="Work"/> has mended it.
/// </summary>
internal sealed class JournalSupervisor : IResultSink, IDisposable
{
    private const int ResultsPerCommit = 500, ReserveBytes = 4_000_000;
    private const double RetryS = 5, RetentionEveryS = 600, SaveDeliveriesEveryS = 10, LongestAloneS = 2.1;

    /// <summary>How long a journal may be unreadable before it counts as damaged.</summary>
    private const double LongestUnreadableS = 60;

    private readonly Lock _gate = new();
    private readonly DataDirectory _directory;
    private readonly StreamOwner _owner;
    private readonly SteadyClock _clock;
    private readonly ILogger _log;
    private readonly Retention _retention;
    private readonly Salvage _salvage;
    private readonly LogThrottle _failure;
    private IDisposable? _directoryLock;
    private Journal? _journal, _lastOpen;
    private IEnumerator<bool>? _chore;
    private Exception? _fault;
    private Commit? _inDoubt;
    private bool _hasPromoted;
    private double? _unreadableSinceS;
    private double _retryAtS, _retentionAtS, _writtenAtS;
    private double? _aloneSinceS;
    private int _faultsInARow;
    private long _reportedDrops;

    public JournalSupervisor(DataDirectory directory, StreamOwner owner, StorageSettings settings, SteadyClock clock, ILogger log)
    {
        (_directory, _owner, _clock, _log) = (directory, owner, clock, log);
        _retention = new Retention(directory, settings, clock, this, log);
        _salvage = new Salvage(directory, _retention, clock, this, log);
        MayHoldRecords = new FileInfo(directory.Journal) is { Exists: true, Length: > 0 } || _salvage.HasWork;
        _failure = new LogThrottle(clock);
        Now = () => new(clock.Time.GetUtcNow().UtcDateTime, Unsure: true);
    }

    /// <summary>The calendar, which can only be made once the journal has said where the last run ended.</summary>
    public Func<Stamp> Now { get; set; }

    public WaitingWrites Waiting { get; } = new();

    /// <summary>One of <see cref="JournalStates"/>.</summary>
    public string State { get; private set; } = JournalStates.Ok;

    /// <summary>As last known. Reading them never waits for the disk.</summary>
    public IReadOnlyList<JournalStream> Streams => _lastOpen?.Streams ?? [];

    public JournalStream? Current => _lastOpen?.Current;

    public long Backlog => Streams.Sum(stream => stream.Backlog);

    public DeliveryProgress Delivery => new(Streams);

    /// <summary>False while a new gateway has never had a journal: there is then no past to miss.</summary>
    public bool MayHoldRecords { get; private set; }

    /// <summary>Earlier records and kept values are still on their way back from a damaged journal.</summary>
    public bool IsSalvaging { get; private set; }

    public DiskUse Disk => new(_directory.FreeBytes, _retention.UsedBytes);

    private bool IsFailing => State is JournalStates.Full or JournalStates.Failing;

    private string WorkingState => IsSalvaging ? JournalStates.Salvaging : JournalStates.Ok;

    public void Add(Result result) => Waiting.Add(result);

    /// <summary>The default if the journal cannot be read just now.</summary>
    public T? Use<T>(Func<Journal, T> use)
    {
        lock (_gate)
        {
            try
            {
                return _journal is null || _fault is not null ? default : use(_journal);
            }
            catch (Exception fault) when (fault.IsStorageFault())
            {
                _fault = fault;
                return default;
            }
        }
    }

    public void Do(Action<Journal> work) => Use(open =>
    {
        work(open);
        return true;
    });

    /// <summary>
    /// Opens the journal if need be, writes what waits, and does one step of a chore. True if more is to do at once.
    /// </summary>
    public bool Work(JournalWork work = JournalWork.Running)
    {
        var isLast = work == JournalWork.Closing;
        lock (_gate)
        {
            try
            {
                if (_clock.NowS < _retryAtS && !isLast) return false;
                if (_fault is { } noticed) Mend(noticed);

                var journal = _journal ?? Open();
                return Write(journal, isLast) || (!isLast && DoChore(journal, mayBegin: work == JournalWork.Running));
            }
            catch (Exception fault) when (fault.IsStorageFault())
            {
                // The first cures are tried at once. A disk that they do not cure is not hammered.
                _fault = fault;
                if (++_faultsInARow < 3) return true;
                _retryAtS = _clock.NowS + RetryS;
                return false;
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            Close();
            _directoryLock?.Dispose();
        }
    }

    private Journal Open()
    {
        _directoryLock ??= _directory.Lock();
        Directory.CreateDirectory(_directory.PatientDirectory(_owner.Patient));
        var file = JournalFile.OpenToWrite(_directory.Journal);
        try
        {
            if (JournalMark.IsAheadOf(file, _directory)) throw new InvalidDataException("its newest records are missing");
            var journal = new Journal(file, _owner, Now().Utc);

            // Later on, the drafts in the file are this run's own, and their minutes are still open.
            if (!_hasPromoted && journal.PromoteDrafts(Now()) is > 0 and var count) _log.DraftsPromoted(count);
            _hasPromoted = true;

            // A full disk has failed no sync, and must be opened to be freed.
            if (State != JournalStates.Full) file.Sync();
            SettleDoubt(journal);
            JournalMark.Write(_directory, journal.Current);

            // After a failed write, memory knows better than the file what has been delivered.
            foreach (var stream in journal.Streams)
            {
                if (Streams.FirstOrDefault(one => one.Name == stream.Name) is { } known) stream.Progress = known.Progress;
            }

            (IsSalvaging, MayHoldRecords) = (_salvage.IsUnderWay, true);
            if (!IsFailing) State = WorkingState;
            return _lastOpen = _journal = journal;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// A commit that failed may be in the file all the same, as when only its sync failed. Writing its records again would give
    /// them new numbers. A commit without records can safely be repeated.
    /// </summary>
    private void SettleDoubt(Journal journal)
    {
        if (_inDoubt is { } commit && journal.Current.Name == commit.Stream && journal.Current.LastSeq > commit.AfterSeq)
            Waiting.Forget(commit.Results, commit.Answers);
        _inDoubt = null;
    }

    private bool Write(Journal journal, bool isLast)
    {
        var (results, answers) = Waiting.Peek(ResultsPerCommit);
        var savesDeliveries = journal.HasUnsavedDeliveries && (isLast || _clock.NowS - _writtenAtS >= SaveDeliveriesEveryS);
        if (results.Length + answers.Length == 0 && !savesDeliveries && State != JournalStates.Failing) return false;
        if (!isLast && answers.Length == 0 && WaitsForCompany(results)) return false;

        var lastSeq = journal.Current.LastSeq;
        _inDoubt = new(journal.Current.Name, lastSeq, results, answers);
        journal.Write(results, answers, Now());
        Waiting.Forget(results, answers);
        (_writtenAtS, _faultsInARow, _aloneSinceS, _inDoubt, _unreadableSinceS) = (_clock.NowS, 0, null, null, null);
        if (journal.Current.LastSeq > lastSeq) JournalMark.Write(_directory, journal.Current);

        if (results.Length == ResultsPerCommit) return true;
        if (IsFailing)
        {
            _log.JournalRecovered();
            State = WorkingState;
        }

        return ReportDrops();
    }

    /// <summary>A draft of submovements comes a second or two before that of arm use. They can share a sync.</summary>
    private bool WaitsForCompany(Result[] results) =>
        results is [{ Kind: ResultKind.Draft, Name: RecordKinds.ElementsMinute }]
        && _clock.NowS - (_aloneSinceS ??= _clock.NowS) < LongestAloneS;

    private bool ReportDrops()
    {
        var count = Waiting.DroppedRecords - _reportedDrops;
        if (count == 0) return false;
        _reportedDrops += count;
        _log.RecordsDropped(count);
        this.Alert(
            Now(), "records-dropped", $"{count} records were lost while the gateway's disk took no writes. Check its card.");
        return true;
    }

    private bool DoChore(Journal journal, bool mayBegin)
    {
        if (_chore is null && (IsSalvaging || _clock.NowS >= _retentionAtS) && _salvage.IsDue)
            _chore = _salvage.Steps(journal, () => Now()).GetEnumerator();
        if (_chore is null)
        {
            if (!mayBegin || _clock.NowS < _retentionAtS) return false;
            _retentionAtS = _clock.NowS + RetentionEveryS;
            _chore = _retention.Pass(journal, Now()).Concat(KeepReserve()).GetEnumerator();
        }

        if (_chore.MoveNext()) return true;
        (_chore, IsSalvaging) = (null, _salvage.IsUnderWay);
        if (!IsFailing) State = WorkingState;
        return true;
    }

    /// <summary>A file to delete when the disk is full: even deleting records, and saying so, takes some space.</summary>
    private IEnumerable<bool> KeepReserve()
    {
        if (File.Exists(_directory.Reserve) || !(_directory.FreeBytes > 2 * ReserveBytes)) yield break;
        try
        {
            using var file = File.OpenHandle(
                _directory.Reserve, FileMode.Create, FileAccess.Write, preallocationSize: ReserveBytes);
            RandomAccess.SetLength(file, ReserveBytes);
        }
        catch (IOException)
        {
            // A disk that has filled meanwhile is free again once this fails, and would pass for a failing card. The journal's
            // next write tells which it is, and the next pass tries again.
        }

        yield return true;
    }

    private void Mend(Exception fault)
    {
        var isFull = fault.IsFullDisk(_directory);
        _fault = null;
        Close();
        if (fault.IsDamage() && !MayPass())
        {
            _log.JournalDamaged(fault.Message);
            _salvage.SetAside(Now());
            return;
        }

        if (!IsFailing && _failure.Begins()) ReportFailure(fault, isFull);
        State = isFull ? JournalStates.Full : JournalStates.Failing;
        if (!isFull) return;

        File.Delete(_directory.Reserve);
        if (!_retention.FreeDisk(Now())) _retention.FreeJournal(Open(), Now());
    }

    /// <summary>SQLite reports a read that the card refuses as damage. A card that is only away for a moment has none.</summary>
    private bool MayPass() =>
        !JournalFaults.CanBeRead(_directory.Journal) && _clock.NowS - (_unreadableSinceS ??= _clock.NowS) < LongestUnreadableS;

    private void ReportFailure(Exception fault, bool isFull)
    {
        if (isFull) _log.DiskFull(_directory.Root);
        else _log.JournalFailing(_directory.Root, fault.Message);
        this.Alert(Now(), isFull ? "disk-full" : "journal-failing", isFull
            ? "The gateway's disk filled up. Raw samples and delivered records are deleted to make room. Free some space."
            : "The gateway could not use its disk. Check its card.");
    }

    private void Close()
    {
        _chore?.Dispose();
        _journal?.File.Dispose();
        (_chore, _journal) = (null, null);
    }

    private sealed record Commit(string Stream, long AfterSeq, Result[] Results, Answer[] Answers);
}
