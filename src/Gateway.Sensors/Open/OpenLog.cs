using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Open;

/// <summary>The log of a sensor with the open protocol: numbered records, which it keeps until they are released.</summary>
internal sealed class OpenLog(SensorSession session, Func<byte[], CancellationToken, Task> send)
{
    /// <summary>About 32 kB, which is three seconds on a cable at the usual baud rate.</summary>
    private const uint RecordsPerRead = 128;

    private const int MostTries = 3;

    private readonly Mailbox<OpenLogMessage> _messages = new(session.Clock.Time);
    private byte _token;

    public void Take(OpenLogMessage message) => _messages.Post(message);

    /// <summary>Null if there is no answer, as from a sensor that has no log.</summary>
    public Task<OpenLogStatus?> TryAsync(OpenLogAction action, CancellationToken cancel) =>
        ExchangeAsync(action, 0, 0, [], session.Settings.Reply, cancel);

    /// <summary>Every action can be repeated safely.</summary>
    public async Task<OpenLogStatus> DoAsync(OpenLogAction action, uint first, uint second, CancellationToken cancel)
    {
        for (var i = 0; i < MostTries; i++)
        {
            if (await ExchangeAsync(action, first, second, [], session.Settings.Silence, cancel) is { } status) return status;
        }

        throw SensorFault.NoAnswer(OpenDriver.Protocol.Product);
    }

    public async Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel)
    {
        var (status, steadyS) = await ClockReading.QuickestAsync(session.Clock, () => DoAsync(OpenLogAction.Ask, 0, 0, cancel));
        log.Meet(SerialNumberOf(status));
        log.Tie(status.Run, new(status.TimeUs / 1e6, steadyS));
        if (status.RateHz != log.RateHz) status = await DoAsync(OpenLogAction.SetRate, (uint)log.RateHz, 0, cancel);
        if (status.RateHz > 0) log.RateHz = status.RateHz;
        Note(status, log);
    }

    public async Task<bool> FetchAsync(LogKeeper log, CancellationToken cancel)
    {
        var askedUtcS = log.UtcAt(session.Clock.NowS);
        var start = await DoAsync(OpenLogAction.PauseStream, 0, 0, cancel);
        var (done, fruitlessReads, pausedS) = (0u, 0, session.Clock.NowS);
        while (done < start.Held)
        {
            if (log.MustYield()) return false;
            if (session.Clock.NowS - pausedS > session.Settings.Battery.TotalSeconds)
            {
                pausedS = session.Clock.NowS;
                await DoAsync(OpenLogAction.PauseStream, 0, 0, cancel);
            }

            log.NoteProgress(done, start.Held);
            var stored = await ReadAsync(log, start.Oldest + done, Math.Min(RecordsPerRead, start.Held - done), cancel);
            fruitlessReads = stored == 0 ? fruitlessReads + 1 : 0;
            if (fruitlessReads == MostTries)
                throw new SensorFault(FaultKind.Dropped, "Its log does not arrive. Bring it nearer, or check the cable.");
            if (stored == 0) continue;

            done += stored;
            var status = await DoAsync(OpenLogAction.Release, start.Oldest + done, start.Run, cancel);
            if (status.Run != start.Run) throw new SensorFault(FaultKind.Dropped, "It restarted. Check its battery.");
            Note(status, log);
        }

        log.State.Clock.ForgetEarlierRuns();
        log.NoteFetched(askedUtcS);
        return true;
    }

    public static string SerialNumberOf(OpenLogStatus status) => $"{status.SerialNumber:X16}";

    private static void Note(OpenLogStatus status, LogKeeper log)
    {
        var isFull = status.Held >= status.Capacity;
        log.State.IsRecording = status.RateHz > 0 && !isFull;
        log.NoteMemory(status.Held, status.Capacity);
        log.Problem = status.RateHz == 0 ? $"It does not start logging at {log.RateHz} Hz. Check LogRateHz, and its memory."
            : isFull ? LogKeeper.MemoryFull
            : null;
    }

    /// <summary>Stores the records up to the first that got lost on the way, and returns how many they are.</summary>
    private async Task<uint> ReadAsync(LogKeeper log, uint first, uint count, CancellationToken cancel)
    {
        List<OpenLogRecord> records = [];
        await ExchangeAsync(OpenLogAction.Read, first, count, records, session.Settings.Silence, cancel);
        var stored = 0u;
        foreach (var record in records.Where(record => record.Number == first + stored))
        {
            var samples = record.Samples ?? throw SensorFault.Unusable(
                $"Record {record.Number} of its log breaks the open protocol, and stays on the sensor. Correct its firmware.");
            foreach (var sample in samples) await log.AddAsync(record.Run, sample, cancel);
            stored++;
        }

        await log.StoreAsync(cancel);
        return stored;
    }

    private async Task<OpenLogStatus?> ExchangeAsync(
        OpenLogAction action, uint first, uint second, List<OpenLogRecord> records, TimeSpan patience, CancellationToken cancel)
    {
        _messages.Clear();
        await send(OpenLogMessage.Command(++_token, action, first, second), cancel);

        // What is left of an earlier read may come first. More than that is a sensor that will never stop.
        for (var i = 0; i <= 4 * RecordsPerRead && await _messages.TakeAsync(patience, cancel) is { } message; i++)
        {
            if (message is OpenLogStatus status && status.Token == _token) return status;
            if (message is OpenLogRecord record && record.Number - first < second) records.Add(record);
        }

        return null;
    }
}
