using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.Polar.PolarFrames;

namespace Gateway.Sensors.Polar;

/// <summary>
/// Keeps a Polar recording its acceleration. Only a finished recording can be fetched, so the running one is cut: stopped, and
/// the next started at once.
/// </summary>
/// <param name="control">Starts and stops recordings.</param>
/// <param name="files">Holds them.</param>
/// <param name="session">The connection.</param>
/// <param name="log">The site's log.</param>
/// <param name="readFrameClock">For a product whose frames do not follow its calendar; null is no reading.</param>
internal sealed class PolarLog(
    PolarControl control, PolarFiles files, SensorSession session, LogKeeper log,
    Func<CancellationToken, Task<ClockReading?>>? readFrameClock)
{
    /// <summary>A clock this near UTC has been set, and not reset since.</summary>
    private const double SetClockS = 600;

    /// <summary>A 360 and a Verity Sense stop recording with this much free.</summary>
    private const long BandReserveBytes = 2 << 20, SenseReserveBytes = 300 << 10;

    private const string NotTied = "Its clock cannot be read for now, so its log stays on it. Take it off its charger.";

    private const string NoTrigger =
        "It will not record again by itself after charging, only once it meets the gateway. Update its firmware.";

    private readonly PolarCalendar _calendar = new(files, session.Clock);
    private readonly PolarDownload _download = new(files, session, log);
    private byte[]? _settings;
    private ClockReading _calendarReading;
    private string? _refusal;
    private bool _isTied, _lacksTrigger;

    private double CalendarNowS => _calendarReading.SensorS + (session.Clock.NowS - _calendarReading.SteadyS);

    public async Task KeepLoggingAsync(CancellationToken cancel)
    {
        _settings ??= await ChooseSettingsAsync(cancel);
        log.State.IsRecording = await control.ReadActivityAsync(Acceleration, cancel) == PolarControl.Recorded;
        if (log.State.IsRecording) _refusal = null;
        await TieAsync(cancel);
        if (_isTied && log.UtcAt(session.Clock.NowS) is { } utcS && Math.Abs(CalendarNowS - utcS) > SetClockS)
            await SetClockAsync(cancel);
        if (!log.State.IsRecording) await StartAsync(cancel);
        await KeepTriggerAsync(cancel);
        await NoteAsync(cancel);
    }

    public async Task<bool> FetchAsync(CancellationToken cancel)
    {
        if (!_isTied) return true;

        // A link that breaks within a cut leaves the sensor idle, so one that keeps breaking must not cause a cut each time.
        var sinceCutS = log.UtcAt(session.Clock.NowS) - log.State.PolarCut?.UtcS;
        if (!(sinceCutS >= 0 && sinceCutS < log.FetchEvery.TotalSeconds / 2))
        {
            await StopAsync(cancel);
            await StartAsync(cancel);
        }

        if (log.State.PolarCut is not { } cut) return true;
        await files.BeginSyncAsync(cancel);
        var finished = (await _download.ListAsync(cancel)).Where(folder => !MayBeRunning(folder, cut));
        bool isDone;
        try
        {
            isDone = await _download.FetchAsync(finished, cancel);
        }
        catch (IOException)
        {
            await files.EndSyncAsync(cancel);
            throw;
        }

        await files.EndSyncAsync(cancel);
        if (!isDone) return false;
        log.State.Clock.ForgetEarlierRuns();
        log.NoteFetched(cut.UtcS);
        await KeepTriggerAsync(cancel);
        await NoteAsync(cancel);
        return true;
    }

    public async Task StopAsync(CancellationToken cancel)
    {
        if (!log.State.IsRecording) return;
        log.State.IsRecording = false;
        await control.StopAsync(Acceleration, cancel);
    }

    public async Task StartAsync(CancellationToken cancel)
    {
        var cut = log.UtcAt(session.Clock.NowS) is { } utcS ? new PolarCut(CalendarNowS, utcS) : null;
        var (status, _) =
            await control.SendAsync([PolarControl.Start, Acceleration | PolarControl.Recorded, .. _settings!], cancel);
        log.State.IsRecording = status is PolarStatus.Done or PolarStatus.AlreadySo;
        _refusal = log.State.IsRecording ? null : PolarControl.Explain(status);

        // One that has just started by itself began before now.
        log.State.PolarCut = status == PolarStatus.AlreadySo ? null : cut;
    }

    /// <summary>Whether a folder's name is of a time since the cut, by either of the sensor's clocks.</summary>
    private bool MayBeRunning(PolarFolder folder, PolarCut cut)
    {
        var tie = log.State.Clock.Runs[^1].Ties[^1];
        var longestS = CalendarNowS - cut.CalendarS + 60;
        bool IsSince(double cutS) => folder.BeganS - cutS is > -3 and var sinceS && sinceS < longestS;
        return IsSince(cut.CalendarS) || IsSince(tie.SensorS + (cut.UtcS - tie.UtcS));
    }

    private async Task<byte[]> ChooseSettingsAsync(CancellationToken cancel)
    {
        var offer = await control.ReadOfferAsync(Acceleration | PolarControl.Recorded, cancel) ?? throw SensorFault.Unusable(
            "It cannot record acceleration. Update a Verity Sense to firmware 2.1.0 or later, or set Log to false.");
        return offer.Choose(log.RateHz, PolarDriver.RangeG);
    }

    /// <summary>A full memory switches the trigger off, and it can be set again only once there is room.</summary>
    private async Task KeepTriggerAsync(CancellationToken cancel) => _lacksTrigger =
        await control.RecordAtPowerOnAsync(_settings!, cancel) is not (PolarStatus.Done or PolarStatus.DiskFull);

    private async Task TieAsync(CancellationToken cancel)
    {
        _calendarReading = await _calendar.ReadAsync(cancel);
        var reading = readFrameClock is null ? _calendarReading : await readFrameClock(cancel);
        _isTied = false;
        if (reading is not var (sensorS, steadyS) || log.UtcAt(steadyS) is not { } utcS) return;

        var (clock, tie) = (log.State.Clock, new ClockTie(sensorS, utcS));
        var runId = clock.Runs.LastOrDefault()?.Id ?? 0;
        if (!PolarRuns.Continues(clock, tie))
        {
            (runId, log.State.PolarCut) = (runId + 1, null);
            tie = tie with { IsAfterJump = !await VouchesForThePastAsync(tie, cancel) };
        }

        clock.Tie(runId, tie);
        _isTied = true;
    }

    /// <summary>
    /// Every reset starts the clock from the same date, so recordings from between two resets look like those since the last.
    /// Only one that is still running is surely of the present run.
    /// </summary>
    private async Task<bool> VouchesForThePastAsync(ClockTie tie, CancellationToken cancel)
    {
        if (Math.Abs(tie.SensorS - tie.UtcS) <= SetClockS) return true;
        if (!log.State.IsRecording) return false;
        var absenceS = tie.UtcS - (log.State.Clock.Runs.LastOrDefault()?.Ties[^1].UtcS ?? 0);
        var folders = await _download.ListAsync(cancel);
        return folders.Count(folder => tie.SensorS - folder.BeganS is > -1 and var ageS && ageS <= absenceS) == 1;
    }

    /// <summary>The old time can never be read again, so its tie must be durable first.</summary>
    private async Task SetClockAsync(CancellationToken cancel)
    {
        try
        {
            await log.SaveAsync(cancel);
        }
        catch (IOException)
        {
            return;
        }

        await StopAsync(cancel);
        if (log.UtcAt(session.Clock.NowS) is { } utcS)
            await _calendar.SetAsync(DateTimeOffset.UnixEpoch.AddSeconds(utcS), cancel);
        if (readFrameClock is null) await TieAsync(cancel);
        else _calendarReading = await _calendar.ReadAsync(cancel);
    }

    private async Task NoteAsync(CancellationToken cancel)
    {
        var space = await files.QueryAsync(PolarFiles.GetSpace, [], cancel);
        var (total, free) = ((double)space.NumberAt(1) * space.NumberAt(2), (double)space.NumberAt(1) * space.NumberAt(3));
        log.NoteMemory(total - free, total - (readFrameClock is null ? BandReserveBytes : SenseReserveBytes));
        log.Problem = _refusal ?? _download.Problem
            ?? (!_isTied && log.CanTellTime ? NotTied : _lacksTrigger ? NoTrigger : null);
    }
}
